"""The queue as an IPP printer.

`service` decodes a `request` and looks its operation up in the tables of `printing` and `managing`. Their answers are
made by `printer_attributes` and `job_attributes`, from the pieces in `attributes`.
"""
