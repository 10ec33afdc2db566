"""Running replications. Nothing here knows of weights."""
