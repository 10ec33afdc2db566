"""Decisions in plain English, for the command, the pages and the reports."""
