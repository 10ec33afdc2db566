"""The page Uncertainties: its editor, and what the sampled futures say."""
