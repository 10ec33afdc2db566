"""The Python interface. `dss` exports these functions by name."""
