"""The process model: a user's own system of sources, stations and resources, written without code."""
