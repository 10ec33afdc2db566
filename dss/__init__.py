"""Weighpoint turns discrete-event simulation into a decision."""
