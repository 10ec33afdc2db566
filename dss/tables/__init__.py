"""The readers of users' tables. `reading` is the way in."""
