"""Printed pages as a PDF, dot for dot.

A page of characters and rules keeps that form: each bitmap is stored once in the file, as a glyph of a Type 3 font
(`ink`). Any other page is one picture. Words lie over the ink as invisible text (`text`). `objects` writes the file's
syntax, and `document` its pages and outline.
"""
