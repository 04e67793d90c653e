"""The numbers and signs with a meaning in i-files, on which the typesetter, the layout and the drawing must agree.

A super-object's *situation* is the format's word for the field that says which form of its kind it takes: over or
under, dotted or solid, with a bracket or without. Most situations are sums of bits.
"""

# The font needs these few glyph numbers itself, and cannot import from here.
from pclprint.fonts.boxes import BLACK_HEAD as BLACK_HEAD
from pclprint.fonts.boxes import BREVE as BREVE
from pclprint.fonts.boxes import CUE as CUE
from pclprint.fonts.boxes import DOWN_STEM as DOWN_STEM
from pclprint.fonts.boxes import STAFF as STAFF
from pclprint.fonts.boxes import THICK_BAR_LINE
from pclprint.fonts.boxes import UP_STEM as UP_STEM

# Glyph numbers. `CUE`, added to a clef, head, dot, ledger line, rest, stem, flag, accidental or bracket, gives the
# small one. A series of digits is named by its zero.

SPACE = 32
TREBLE_TOP, TREBLE_BOTTOM, C_CLEF, BASS_CLEF, CLEF_EIGHT = 33, 34, 35, 36, 234
COMMON_TIME, ALLA_BREVE, LARGE_ZERO = 37, 38, 71
WHOLE_HEAD, HALF_HEAD, DOT, LEDGER_LINE = 41, 42, 44, 45
WHOLE_REST, HALF_REST, QUARTER_REST, EIGHTH_REST, ADDED_HOOK = 46, 47, 48, 49, 50
EIGHTH_FLAG, SIXTEENTH_FLAG, ADDED_FLAG, SHORT_STEM, SLASHED_FLAG = 53, 55, 57, 61, 179
"""These point up. The downward form of each is the next number."""
SHARP, NATURAL, FLAT, DOUBLE_SHARP = 63, 64, 65, 66
SQUARE_OPEN, SQUARE_CLOSE = 67, 68
LIGHT_BAR, SHORT_LIGHT_BAR, HEAVY_BAR, SHORT_HEAVY_BAR, DOTTED_BAR = 82, 83, THICK_BAR_LINE, 85, 86
BRACKET_TOP, BRACKET_BOTTOM = 87, 88
UPRIGHT, LINE, THICK_LINE = 89, 90, 92
ACCENT, MARCATO_OVER, MARCATO_UNDER, STACCATO, WEDGE_OVER, WEDGE_UNDER, TENUTO, BREATH = range(93, 101)
FERMATA_OVER, FERMATA_UNDER, SEGNO, PEDAL, PEDAL_UP = 101, 102, 106, 114, 115
DYNAMIC_LETTERS = {"p": 108, "m": 109, "f": 110, "s": 111, "z": 112, "r": 113}
UP_BOW, DOWN_BOW, ARPEGGIO, HARMONIC, THUMB = 116, 117, 120, 123, 124
STROKE = 125
SMALL_ZERO, TUPLET_ZERO, TUPLET_COLON = 199, 221, 249
FIGURE_OPEN, FIGURE_CLOSE = 197, 198
FIGURE_SHARP, FIGURE_NATURAL, FIGURE_FLAT, FIGURE_DASH = 213, 218, 219, 220
OTTAVA, FIFTEEN = 233, 235
TRILL, WAVE, MORDENT, SHAKE, TURN, EDITORIAL_TRILL = 236, 237, 238, 239, 242, 254
CROSS_HEAD, SMALL_CROSS_HEAD, MAXIMA, SQUARE_BREVE, SEMIBREVE, MINIM, BLACK_DIAMOND = range(1001, 1008)
REVERSED_C, MENSURAL_C, CUT_C, RINGS, MENSURAL_DOT, MENSURAL_TWO, MENSURAL_THREE, THREE_OVER_TWO = range(1011, 1019)
SINGLE_TIES_OVER, SINGLE_TIES_UNDER = range(2032, 2091), range(2160, 2219)
"""Ties of set lengths, which files place as glyphs."""

# The staff

STAFF_HEIGHT = 4
"""In staff spaces."""
FIGURE_DEPTH, FIGURE_PITCH = 7.0, 1.23
"""In staff spaces: from the top line to the baseline of the first row of figures, and from one row to the next."""

# Objects

NODES = 6912
"""In a bar."""
OUTSIDE_TIME = NODES + 1
QUARTER_DISTANCE = 576
CENTRED = 10_000
"""As an object's distance."""

EIGHTH_NOTE, WHOLE_NOTE = 6, 9
"""The code of a note or a rest. Each number more is twice as long."""
MULTIREST, WHOLE_BAR_REST = 4, 6
"""The code of a symbol."""
IN_PARTS, IN_SCORE, ON_TOP_STAFF, ON_BOTTOM_STAFF = 1, 2, 4, 8
"""Bits of a directive's code. With none set, it is printed everywhere."""

BAR_LIGHT, BAR_HEAVY, BAR_DOTTED = 1, 2, 3
BAR_LIGHT_LIGHT, BAR_LIGHT_HEAVY, BAR_HEAVY_LIGHT, BAR_HEAVY_HEAVY = 5, 6, 9, 10
BAR_FORWARD_REPEAT, BAR_NONE = 25, 99
"""Bar types. A forward repeat is heavy-light, with dots."""
BAR_STROKE_GAP, LIGHT_BAR_STROKE_GAP = 0.35, 0.38
"""In staff spaces: between the strokes of a double bar, and between two light ones."""
KEEP_SPACING, END_SYSTEM = 1_000_000, 10_000_000
"""Suggestions, added to a bar line's y."""

# Super-objects

CONTINUE, BEGIN, END, FORWARD_HOOK, BACKWARD_HOOK, REPEATER, BEGIN_REPEAT, END_REPEAT = range(1, 9)
"""The digits of a beam code."""
FIRST_BEAM_FONT = 100
"""A beam's font number is this, plus its thickness in dots."""
BEAM_THICKNESS, CUE_BEAM_THICKNESS = 4 / 7, 0.41
"""In staff spaces."""
SLOPE_RUN = 30
"""A beam's slope is its fall in dots over this many."""

SLUR_DOTTED, SLUR_CUSTOM, SLUR_FIRST_TIP_UP, SLUR_SECOND_TIP_UP, SLUR_HELD, SLUR_HIDDEN = (1 << bit for bit in range(6))
"""Bits of a slur's situation. The first tip alone decides the side of a stock slur."""
SLUR_UNDER = SLUR_FIRST_TIP_UP | SLUR_SECOND_TIP_UP
"""The situation to write for a slur under its notes."""

TIE_BASE = 1
TIE_CLEAR_OF_STAFF, TIE_BESIDE_STEM, TIE_ON_LINE, TIE_UNDER = 1, 2, 4, 8
"""A tie's situation is `TIE_BASE` plus these bits."""
TIE_SITUATIONS = 16
TIE_KEEP_PLACE, TIE_KEEP_GLYPH = 1, 2
"""Bits of a tie's reset flag."""
FROM_NOTE = 10_000
"""Added to a tie's dy that is measured from the note."""

NUMBER, BRACKET, TIPS_UP, ON_BEAM, BEAM_SIDE, UNBROKEN, INSIDE, CURVED = (1 << bit for bit in range(8))
"""Bits of a tuplet's situation."""
RATIO = 1000
"""The second number of a tuplet's ratio is multiplied by this."""

OCTAVE_BELOW, TWO_OCTAVES = 1, 2
"""Bits of an octave line's situation."""
WAVE_ONLY, WITH_SIGN, SHARP_ABOVE, NATURAL_ABOVE, FLAT_ABOVE, SHARP_AFTER, NATURAL_AFTER, FLAT_AFTER = range(1, 9)
"""Situations of a long trill. The last six have the sign, and an accidental above or after it."""
ON_EVERY_STAFF = 10
"""Added to an ending's situation, which is its number. Without it, only the top staff shows the ending."""

WORK_HEADER, RESOLUTION_HEADER, NOTESIZE_HEADER = 2, 5, 6
"""Kinds of header record."""

# Text

MOVEMENT_NAME = "@ MVT: N "
"""Starts the comment that names a movement, on the page where it begins."""

HIDDEN_FONT, MUSIC_FONT, TEXT_FONT = 0, 1, 31
"""Font numbers. `TEXT_FONT` is the usual roman."""
UNDERLAY_FONT = TEXT_FONT
VERSES = 10
NO_LINK, HYPHENS, EXTENDER, PUNCTUATION = "*", "-", "_", ".,:;!?"
"""What may follow a syllable. Punctuation closes an extender line."""
END_OF_EXTENDER, SILENT = "~", "&"
"""As the text of a syllable."""
