"""What is kept on disk: studies, revisions, ballots and cached replications."""
