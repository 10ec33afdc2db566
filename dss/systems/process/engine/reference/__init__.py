"""The reference engine: the same tables, interpreted plainly in SimPy. Read `customers` first."""
