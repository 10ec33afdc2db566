"""Beyond the listed options and replications: what if, search, and replicating until decided."""
