"""The compiled engine. Every module but `state` and `engine` is compiled by Numba into one kernel."""
