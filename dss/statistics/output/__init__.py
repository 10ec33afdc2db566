"""Output analysis: intervals, comparisons, warm-up and batch means."""
