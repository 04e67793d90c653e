"""A print server in front of the emulated printer, for senders that speak LPD or IPP.

`server` takes connections, each in a thread, and has `lpd` or `ipp` serve them. Whole jobs go to the `spooler`, which
passes them one by one to the printer's raw port, and so learns how each ends.
"""
