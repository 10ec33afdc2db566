"""How the choice depends on parameters that nobody knows."""
