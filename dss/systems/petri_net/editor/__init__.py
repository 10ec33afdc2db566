"""The dashboard's editor of Petri nets."""
