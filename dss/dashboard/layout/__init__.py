"""What is drawn around every page: the study bar, the notices and the tab's own script."""
