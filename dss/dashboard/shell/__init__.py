"""What every page stands on: roles, the session's view of the study, and background jobs."""
