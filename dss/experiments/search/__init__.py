"""Searching a model's parameters for the best design."""
