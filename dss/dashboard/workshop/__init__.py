"""The steps of a workshop, from opening a study to testing its ranking."""
