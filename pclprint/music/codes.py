"""The numbers and signs with a meaning in i-files, on which the typesetter, the layout and the drawing must agree."""

NODES = 6912
"""In a bar."""
OUTSIDE_TIME = NODES + 1
QUARTER_DISTANCE = 576
CENTRED = 10_000
"""As an object's distance."""

KEEP_SPACING, END_SYSTEM = 1_000_000, 10_000_000
"""Suggestions, added to a bar line's y."""

CONTINUE, BEGIN, END, FORWARD_HOOK, BACKWARD_HOOK, REPEATER, BEGIN_REPEAT, END_REPEAT = range(1, 9)
"""The digits of a beam code."""
FIRST_BEAM_FONT = 100
"""A beam's font number is this, plus its thickness in dots."""
BEAM_THICKNESS, CUE_BEAM_THICKNESS = 4 / 7, 0.41
"""In staff spaces."""

FROM_NOTE = 10_000
"""Added to a tie's dy that is measured from the note."""

NUMBER, BRACKET, TIPS_UP, ON_BEAM, BEAM_SIDE, UNBROKEN, INSIDE, CURVED = (1 << bit for bit in range(8))
"""Bits of a tuplet's situation."""
RATIO = 1000
"""The second number of a tuplet's ratio is multiplied by this."""

OCTAVE_BELOW, TWO_OCTAVES = 1, 2
"""Bits of an octave line's situation."""
WAVE_ONLY, WITH_SIGN = 1, 2
"""Situations of a long trill."""

UNDERLAY_FONT = 31
VERSES = 10
HYPHENS, EXTENDER, PUNCTUATION = "-", "_", ".,:;!?"
"""What may follow a syllable. Punctuation closes an extender line."""
END_OF_EXTENDER, SILENT = "~", "&"
"""As the text of a syllable."""
