"""The pages on which users describe a queueing network or a Petri net."""
