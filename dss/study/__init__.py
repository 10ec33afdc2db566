"""The study: its schema, its YAML, and users' tables."""
