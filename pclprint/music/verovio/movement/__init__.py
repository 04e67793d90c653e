"""A movement as a list of MEI bars: the one form in which the music of every format is changed.

Verovio's importers give MEI, which `reading` flattens into a `model.Movement`. `mending` puts right what would print
badly in any format. Then `part`, `transposing`, `rests` and `long_bars` each make a new movement from the last, and
leave the old one as it was, since a set uses it again.

A *sign* is a clef, key or metre. An *event* is what MEI attaches to a bar beside its staves, such as a slur or a
direction. It starts and ends at a note's id or at a beat. Time is in whole notes from the bar line.
"""
