"""`queue_network`, another name for the process model."""
