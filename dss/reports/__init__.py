"""Reports: one model of what is said, and a writer for each format."""
