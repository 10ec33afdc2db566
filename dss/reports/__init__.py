"""A writer per format, all from one report model."""
