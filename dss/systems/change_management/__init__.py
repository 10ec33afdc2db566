"""Rework and engineering changes in a development project (Li, 2012)."""

from dss.models.change_management.model import ChangeManagement

__all__ = ["ChangeManagement"]
