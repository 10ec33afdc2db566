"""What surrounds every page: roles, the session's view of the study, notices and background jobs."""
