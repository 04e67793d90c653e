"""A Drawing's vectors as stamps and rules, at the resolution that it was read at.

`snapping` rounds the parts that must meet together. What is level or upright becomes `rules`; the rest becomes
`shapes`, traced by `strokes` where it has a pen. `curves` lets slurs that look alike share one shape.
"""
