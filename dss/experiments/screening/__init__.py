"""Finding which factors move a result."""
