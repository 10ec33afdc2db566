"""Values, weights, scores and how firm they are. Nothing here knows of simulation."""
