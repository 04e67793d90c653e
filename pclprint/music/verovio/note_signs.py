"""Note values as characters, for metronome marks. They are SMuFL's, and are set in the music font."""

_VALUES = ("breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th")
_SIGNS = dict(zip(_VALUES, "\ueca0\ueca2\ueca3\ueca5\ueca7\ueca9\uecab\uecad\uecaf", strict=True))
_SIGNS |= {"sixteenth": _SIGNS["16th"], "8th": _SIGNS["eighth"]}
_SIGNS |= {f"{2**power}": _SIGNS[name] for power, name in enumerate(_VALUES[1:])}
DOT = "\u2009\uecb7"
"""After a thin space, or it would touch the note."""


def note_sign(value: str, dots: int = 0) -> str:
    """A value is a name such as `quarter`, or a number such as `4`. An unknown one gives nothing."""
    return _SIGNS[value] + DOT * min(dots, 4) if value in _SIGNS else ""
