"""A module for each link, named after its URI scheme. `nodes` and `usb_bus` serve those beside them.

A link's module has `parse(scheme, rest)`, which returns a `Device` or raises `ValueError` with the remedy. It may have
`discover(search)` too. A link that only moves bytes returns a `StreamDevice`, and implements a `Channel`.
"""
