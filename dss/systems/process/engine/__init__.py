"""Running a process model: its translation into tables, and the two engines that run them."""
