"""Who the visitor is."""

from dss.dashboard.desk import Role


def admit() -> Role:
    """The visitor's role. On loopback there is no log-in."""
    return "facilitator"
