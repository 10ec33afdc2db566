"""Rework and engineering changes in a development project (Li, 2012)."""

from dss.systems.change_management.model import ChangeManagement

__all__ = ["ChangeManagement"]
