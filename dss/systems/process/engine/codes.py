"""Numbers that have a meaning in both engines. They are plain integers, which Numba compiles fastest."""

NONE = -1
"""In place of the index of a row."""
NO_LIMIT = 2**62

# How a customer's visit or stay ended.
SERVED, LOST, RENEGED = range(3)

# A queue's discipline, and what a stock does when it is short.
FIFO, LIFO, RANDOM, SHORTEST = range(4)
WAIT, BACKLOG, LOSE = range(3)

# The meters of each part, counted from its first. A meter integrates a count over time, or else adds up amounts.
IN_SYSTEM, DEPARTED = SYSTEM_METERS = range(2)
CLASS_WAITING, CLASS_ARRIVED = CLASS_METERS = range(2)
PRESENT, WAITING, QUEUED, FINISHED = STATION_METERS = range(4)
OFF, IDLE, BUSY, BLOCKED, DOWN, FULL = POOL_METERS = range(6)
ON_HAND, OWED, EMPTY, ORDERS, ORDERED, UNMET = STOCK_METERS = range(6)

# What an entity waits for.
FOR_SERVERS, FOR_ROOM, FOR_STOCK, FOR_STOCK_ROOM, FOR_PIECES = range(5)

# Why an engine stops. From RUNAWAY on, the run cannot go on.
RUNNING, REACHED, EMPTIED, STALLED, STILL_STALLED, UPKEEP = range(6)
RUNAWAY, CROWDED, BAD_VALUE, STILL_HOLDING, UNFILLED_JOIN = range(6, 11)

# The events of a trace. Those before STOCK_LEVEL happen to a customer.
ARRIVES, REACHES, QUEUES, STARTS, INTERRUPTED, ENDS, HELD_UP, MOVES_ON, LEAVES = range(9)
STOCK_LEVEL, ORDER_PLACED, ORDER_DELIVERED, IN_USE, STAFFED, BREAKS_DOWN, REPAIRED = range(9, 16)
EVENTS_PER_ROW = 4
"""About how many events make one row of a trace's longest table."""
