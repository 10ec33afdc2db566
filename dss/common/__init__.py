"""What every package shares: errors, limits, files, number formats and the look of figures."""
