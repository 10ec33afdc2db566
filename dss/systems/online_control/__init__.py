"""One machine whose queue rule is fixed, or chosen on line by look-ahead simulation (Morris, 2001)."""

from dss.systems.online_control.model import OnlineControl

__all__ = ["OnlineControl"]
