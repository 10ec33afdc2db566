"""What is shared with others: votes, links, history and downloads."""
