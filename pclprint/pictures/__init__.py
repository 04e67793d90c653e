"""PDF, PWG raster, Apple raster, JPEG and PNG: finished pages, such as a desktop's print dialog sends.

Each format gives its pages as `Picture`s. `document` places one on the paper and has it drawn in greys at the size
that it prints, and `halftone` turns the greys into dots. The Sheet holds the page as one shape, which
is sent as a raster.
"""
