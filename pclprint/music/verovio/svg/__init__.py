"""Reading Verovio's SVG into a Drawing.

`reader` walks the tree. `style` says how each element is painted, `geometry` flattens its shape, and `text` places its
letters.
"""
