"""The systems that can be simulated, and the contract that each one meets."""
