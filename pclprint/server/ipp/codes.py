"""Moved to `pclprint.ipp.codes`."""

from pclprint.ipp.codes import JOB_STATES, PRINTER_STATES, GroupTag, Operation, Status, Tag

__all__ = ["JOB_STATES", "PRINTER_STATES", "GroupTag", "Operation", "Status", "Tag"]
