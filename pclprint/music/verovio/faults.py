"""What is wrong with something drawn, before it is known which file, part and bar that is."""

from typing import NamedTuple

from pclprint.errors import Code, missing_character

_LONGEST_QUOTED = 40


class Fault(NamedTuple):
    code: Code
    message: str
    bar_id: str = ""
    """The id of the bar in the SVG."""
    staff: int = 0


def quoted(text: str) -> str:
    text = " ".join(text.split())
    return f'"{text if len(text) <= _LONGEST_QUOTED else text[: _LONGEST_QUOTED - 3] + "..."}"'


class MissingCharacters:
    """Reports each character that no font has, once."""

    def __init__(self) -> None:
        self._reported: set[str] = set()

    def faults(self, characters: str, bar_id: str = "", staff: int = 0) -> list[Fault]:
        new = [character for character in dict.fromkeys(characters) if character not in self._reported]
        self._reported.update(new)
        return [Fault(Code.MISSING_CHARACTER, missing_character(character), bar_id, staff) for character in new]
