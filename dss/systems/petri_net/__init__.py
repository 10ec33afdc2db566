"""Petri nets: typed nets of activities and resources, and ordinary stochastic nets."""
