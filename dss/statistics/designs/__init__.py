"""Two-level designs of experiments, and their effects."""
