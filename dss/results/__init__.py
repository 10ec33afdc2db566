"""The results table: the seam between simulation and decision."""
