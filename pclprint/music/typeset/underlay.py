"""The words under the notes."""

from pclprint.music import codes
from pclprint.music.codes import END_OF_EXTENDER, PUNCTUATION, SILENT, UNDERLAY_FONT
from pclprint.music.ifile.records import Syllable
from pclprint.music.lettering import text_width
from pclprint.music.typeset import font
from pclprint.music.typeset.items import Context, Item, Note


class Underlay:
    def __init__(self, context: Context) -> None:
        self._context, self._size = context, context.size
        self._extended: dict[int, Note | None] = {}
        """For each verse with an extender line, the last note that has continued it."""

    def follow(self, note: Note) -> None:
        """Each note, in the order of time."""
        texts = next((head.record.text for head in note.heads if head.record.text), note.tone.record.text)
        for tone in (note.tone, *[head.tone for head in note.heads]) if texts else ():
            if tone.record.text == texts:
                self._context.drawn(tone)
        for verse, text in enumerate(texts.split("|")[: codes.VERSES] if texts else (), 1):
            text = text.strip()
            if text == "_":
                if verse in self._extended:
                    self._extended[verse] = note
            elif text and text != "-":
                self._end_extender(verse)
                note.subs += (self._syllable(text, verse, note),)

    def held(self) -> list[Item]:
        return [note for note in self._extended.values() if note]

    def finish(self) -> None:
        for verse in list(self._extended):
            self._end_extender(verse)

    def _end_extender(self, verse: int) -> None:
        if last := self._extended.pop(verse, None):
            last.subs += (Syllable(0, verse, END_OF_EXTENDER),)

    def _syllable(self, text: str, verse: int, note: Note) -> Syllable:
        link = codes.NO_LINK
        if text[-1] in "-_" and not text.endswith("\\-"):
            text, link = text[:-1].rstrip(), text[-1]
        if link == codes.EXTENDER:
            self._extended[verse] = None
            if len(text) > 1 and text[-1] in PUNCTUATION and text[-2] != "\\":
                text, link = text[:-1], text[-1]
        text = text.replace(" ", "\\+")
        width = 0 if text == SILENT else text_width(text, UNDERLAY_FONT, self._size)
        # A syllable that is sung on several notes starts with the first.
        runs_on = link != codes.NO_LINK and (
            link != codes.HYPHENS or any(it.mark.sign in "([{z-" for it in note.notations)
        )
        middle = (font.ink(codes.BLACK_HEAD, self._size).right - width) // 2
        return Syllable(max(middle, -self._size // 4) if runs_on else middle, verse, text, link, width)
