"""I-files, CCARH's laid-out music: page files (MPG) and the linear files that they are made from.

A file is a list of records, one a line, whose first letter gives their type. A page holds *systems*, a system holds
*staves*, and on a staff stand *objects*: notes, rests, clefs, bar lines. The glyphs and words of an object are its
*sub-objects*. A *span*, the format's super-object, is a beam, tie, slur or other line. It follows the objects that
name its number, and its *situation* says which form of its kind it takes. A *linear* file is one part on a single
endless staff.

`records` declares them. `parse` and `spans` read one line, and `slips` one that is not quite right. `scanner` gathers
objects with their sub-objects, and `reader` checks how they nest and yields pages or parts. `writer` is the way back.
`markup` reads the codes in text.
"""
