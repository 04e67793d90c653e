"""Following the lines of one ABC tune."""

import re
from collections import defaultdict
from fractions import Fraction
from xml.etree.ElementTree import Element, SubElement

from pclprint.errors import Code, LimitError, Problem, Warn
from pclprint.music.verovio.abc import fields
from pclprint.music.verovio.abc.decorations import SHORT_FORMS, WEDGES, decoration
from pclprint.music.verovio.abc.voice import Bar, Pitch, Voice
from pclprint.music.verovio.headings import Heading
from pclprint.music.verovio.source import check_size
from pclprint.music.verovio.trees import made, whole

MOST_BARS = 10_000

FIELD = re.compile(r"([A-Za-z+]):(?!\||:)(.*)|([A-Zw]):()$")

_LENGTH = r"[0-9]{0,3}/{0,6}[0-9]{0,3}"
_NOTE = rf"(\^\^|__|[\^_]/?|=|)([A-Ga-g])([,']{{0,8}})({_LENGTH})"
_TOKEN = re.compile(
    "|".join(
        f"(?P<{name}>{pattern})"
        for name, pattern in {
            "note": _NOTE,
            "space": r"\s+",
            "field": r"\[[A-Za-z]:[^\]]*\]",
            "bar": r"\.?(?::*\[?\|[|\]]*:*|::+|:\])(?:[1-9][0-9,-]*)?",
            "ending": r"\[(?:[1-9][0-9,-]*)",
            "chord": rf"\[[^\[\]|]*\]{_LENGTH}",
            "rest": rf"[zx]{_LENGTH}",
            "bars": r"[ZX][0-9]{0,3}",
            "words": r'"(?:\\.|[^"\\])*"',
            "decoration": r"![^!\s|\[\]:]+!|\+[^+\s|\[\]:]+\+",
            "tuplet": r"\([2-9](?::[0-9]?(?::[0-9]{0,2})?)?",
            "broken": r">{1,3}|<{1,3}",
            "nothing": r"[`\\$!*]|y[0-9]*",
            "sign": r"\.?[()-]|\{/?|.",
        }.items()
    )
)
_IN_TIME_OF = {2: 3, 3: 2, 4: 3, 6: 2, 8: 3}
_BAR_LINES = {"||": "dbl", "|]": "end", "[|": "dbl", ".|": "dashed", "[|]": "invis", "||]": "end"}
_NOTES_ON_TUNE = {"B": "Book", "D": "Recording", "H": "History", "N": "Notes", "S": "Source", "Z": "Transcription"}
_CHORD_SIGNS = str.maketrans("b#", "♭♯")


class Tune:
    def __init__(self, name: str, warn: Warn) -> None:
        self.notes = 0
        self._name = name
        self._warn = warn
        self._line = 0
        self._texts: defaultdict[str, list[str]] = defaultdict(list)
        self._signs: dict[str, Element] = {}
        self._unit: Fraction | None = None
        self._voices: dict[str, Voice] = {}
        self._current: Voice | None = None
        self._short_forms = dict(SHORT_FORMS)
        self._opening: list[tuple[str, str]] = []
        """Fields of the header that must wait for its end."""
        self._in_body = self._in_text = False
        self._last_field = ""

    def read(self, line: int, text: str) -> None:
        self._line = line
        if found := re.match(r"%%(begintext|endtext|text|center)\b\s*(.*)", text):
            self._in_text = found[1] == "begintext"
            self._texts["text"] += [fields.text_of(found[2])] * (found[1] in ("text", "center"))
        elif self._in_text:
            self._texts["text"].append(fields.text_of(text.lstrip("%")))
        elif found := FIELD.match(text := re.sub(r"(?<!\\)%.*", "", text).rstrip()):
            self._field(found[1] or found[3], (found[2] or "").strip())
        elif text:
            self._start_body()
            for token in _TOKEN.finditer(text):
                getattr(self, f"_read_{token.lastgroup}")(token[0])
            if not text.endswith("\\"):
                self._voice.break_beam()

    def heading(self) -> Heading:
        texts = self._texts
        title, *others = [it for it in texts["T"] if it] or [""]
        stanzas = "\n".join(texts["W"]).split("\n\n")
        notes = [f"{label}: {' '.join(texts[key])}" for key, label in _NOTES_ON_TUNE.items() if any(texts[key])]
        after = [it.strip() for it in [*stanzas, "\n".join(texts["text"]), "\n".join(notes)] if it.strip()]
        left, right = filter(None, texts["R"] + texts["P"]), filter(None, texts["C"][1:] + texts["O"] + texts["A"])
        return Heading(title, "", "".join(texts["C"][:1]), tuple(others), tuple(left), tuple(right), after=tuple(after))

    def score(self) -> tuple[Element, dict[Element, int]]:
        """With the line of each bar."""
        voices = [voice for voice in self._voices.values() if voice.last]
        bars = [voice.finish() for voice in voices]
        group = made("staffGrp", **{"symbol": "bracket"} if len(voices) > 1 else {})
        for voice, (first, *_) in zip(voices, bars, strict=True):
            staff = SubElement(group, "staffDef", n=f"{voice.number}", lines="5")
            names = ("label", voice.name), ("labelAbbr", voice.short_name)
            staff.extend([made(tag, text) for tag, text in names if text])
            staff.extend(({"clef": made("clef", shape="G", line="2")} | first.signs).values())
        section = parent = Element("section")
        lines, ending = {}, None
        number = 0 if voices and bars[0][0].length() < voices[0].bar_length() and len(bars[0]) > 1 else 1
        for index in range(max(map(len, bars), default=0)):
            row = {it.number: own[index] if index < len(own) else Bar(0) for it, own in zip(voices, bars, strict=True)}
            top = next(own[index] for own in bars if index < len(own))
            if top.ending is not ending:
                ending = top.ending
                parent = section if ending is None else SubElement(section, "ending", ending.attrib)
            if changes := [
                made("staffDef", "", *it.signs.values(), n=f"{n}") for n, it in row.items() if it.signs and index
            ]:
                parent.append(made("scoreDef", "", made("staffGrp", "", *changes)))
            measure = SubElement(parent, "measure", top.sides, n=f"{number + index}")
            measure.extend([bar.staff(staff) for staff, bar in row.items()])
            measure.extend([event for bar in row.values() for event in bar.events])
            lines[measure] = top.line
        return made("score", "", made("scoreDef", "", group), section), lines

    def _slip(self, message: str, code: Code = Code.SLIP) -> None:
        self._warn(Problem(code, message, self._name, self._line))

    @property
    def _voice(self) -> Voice:
        return self._current or self._choose_voice(next(iter(self._voices), "1"))

    def _choose_voice(self, name: str) -> Voice:
        if name not in self._voices:
            check_size(self._name, staves=len(self._voices) + 1, line=self._line)
            self._voices[name] = Voice(len(self._voices) + 1, self._unit, self._signs)
        self._current = self._voices[name]
        return self._current

    def _start_body(self) -> None:
        if not self._in_body:
            self._in_body = True
            metre = self._signs.get("meterSig")
            is_short = metre is not None and 4 * sum(map(int, metre.attrib["count"].split("+"))) < 3 * int(
                metre.attrib["unit"]
            )
            self._unit = self._unit or Fraction(1, 16 if is_short else 8)
            for key, value in sorted(self._opening, key=lambda it: it[0] != "V"):
                self._current = None
                self._field(key, value)
            self._current = None

    def _field(self, key: str, value: str) -> None:
        key, self._last_field = (self._last_field,) * 2 if key == "+" else (key, key)
        if key in "VQ" and not self._in_body:
            self._opening.append((key, value))
        elif key == "V":
            voice = self._choose_voice(value.partition(" ")[0])
            voice.name = fields.setting(value, "name", "nm") or voice.name
            voice.short_name = fields.setting(value, "subname", "sname", "snm") or voice.short_name
            self._change(value.partition(" ")[2], fields.clef(value.partition(" ")[2]))
        elif key == "K":
            signs = fields.key(value), fields.clef(value)
            if value and signs == (None, None) and "=" not in value:
                self._slip(f"K:{value[:20]} is not a key, and is left out")
            self._change("", *signs)
            self._start_body()
            self._change(value)
        elif key == "M":
            if (metre := fields.metre(value)) is None and value.lower() not in ("", "none"):
                self._slip(f"M:{value[:20]} is not a metre, and is left out")
            self._change("", metre)
        elif key == "L":
            self._set_unit(value)
        elif key == "U" and (found := re.match(r"(\S)\s*=\s*[!+]?([^!+]*)", value)):
            self._short_forms[found[1]] = found[2]
        elif key == "m":
            self._slip("macros are not expanded", Code.NOT_DRAWN)
        elif self._in_body and key in "QPTws":
            self._words(key, value)
        else:
            self._texts[key].append(fields.text_of(value))

    def _set_unit(self, value: str) -> None:
        if not (unit := fields.fraction(value)):
            self._slip(f"L:{value[:20]} is not a length, and is left out")
        elif self._in_body and (self._current or len(self._voices) == 1):
            self._voice.unit = unit
        else:
            self._unit = unit
            for voice in self._voices.values():
                voice.unit = unit

    def _change(self, settings: str, *signs: Element | None) -> None:
        """Before any voice is chosen, a change is for all."""
        voices = [self._current] if self._current else list(self._voices.values())
        for sign in [sign for sign in signs if sign is not None]:
            self._signs |= {} if self._current else {sign.tag: sign}
            for voice in voices:
                voice.change(sign)
        if octave := fields.setting(settings, "octave"):
            self._voice.octave = min(max(whole(octave), -4), 4)

    def _words(self, key: str, value: str) -> None:
        voice = self._voice
        if key == "w":
            if left := voice.sing(value):
                self._slip(f'there is no note for "{" ".join(left)[:40]}", which is not printed', Code.NOT_DRAWN)
        elif key == "s":
            self._slip("a line of symbols is not printed", Code.NOT_DRAWN)
        elif text := fields.tempo(value, voice.unit or Fraction(1, 8)) if key == "Q" else fields.text_of(value):
            voice.waiting.append(made("reh" if key == "P" else "tempo", text, place="above"))

    def _length(self, text: str) -> Fraction:
        above, slash, below = text.partition("/")
        divisor = whole(below.lstrip("/")) * 2 ** below.count("/") or 2 ** text.count("/")
        return Fraction(whole(above) or 1, divisor if slash else 1)

    def _add(self, pitches: list[Pitch], length: Fraction, tag: str = "rest") -> None:
        voice = self._voice
        length *= Fraction(1, 8) if voice.grace else voice.unit or Fraction(1, 8)
        if not fields.note_values(length * voice.next_share):
            self._slip(f"no note is {length * voice.next_share} long, so an eighth is printed")
        self.notes += len(pitches) or 1
        check_size(self._name, notes=self.notes, line=self._line)
        voice.add(pitches, length, self._line, tag)

    def _read_note(self, token: str) -> None:
        self._read_chord(f"[{token}]")

    def _read_chord(self, token: str) -> None:
        inside, _, length = token[1:].partition("]")
        pitches, lengths = [], []
        for part in _TOKEN.finditer(inside):
            if found := re.fullmatch(_NOTE, part[0]):
                octave = 4 + found[2].islower() + found[3].count("'") - found[3].count(",") + self._voice.octave
                pitches.append(Pitch(found[2].lower(), min(max(octave, 0), 9), fields.ACCIDENTALS.get(found[1], "")))
                lengths.append(self._length(found[4]))
            elif part[0] == "-" and pitches:
                pitches[-1] = pitches[-1]._replace(is_tied=True)
            elif part.lastgroup != "space":
                getattr(self, f"_read_{part.lastgroup}")(part[0])
        if pitches:
            self._add(pitches, lengths[0] * self._length(length))

    def _read_rest(self, token: str) -> None:
        self._add([], self._length(token[1:]), "rest" if token[0] == "z" else "space")

    def _read_bars(self, token: str) -> None:
        voice = self._voice
        if len(voice.bars) + whole(token[1:]) > MOST_BARS:
            raise LimitError(f"more than the limit of {MOST_BARS:,} bars in a tune", self._name, self._line)
        for index in range(whole(token[1:]) or 1):
            if index:
                voice.bar_line("")
            self.notes += 1
            check_size(self._name, notes=self.notes, line=self._line)
            voice.add([], voice.bar_length(), self._line, "mRest" if token[0] == "Z" else "mSpace")

    def _read_space(self, _: str) -> None:
        self._voice.break_beam()

    def _read_nothing(self, _: str) -> None:
        """It only spaces the source, or breaks its lines for other paper."""

    def _read_field(self, token: str) -> None:
        self._field(token[1], token[3:-1].strip())

    def _read_bar(self, token: str) -> None:
        line = token.rstrip("0123456789,-")
        right = "rptend" if line[0] == ":" else "" if line[-1] == ":" else _BAR_LINES.get(line, "")
        self._voice.bar_line(right, "rptstart" * (line[-1] == ":"))
        if line != token:
            self._read_ending(token[len(line) - 1 :])

    def _read_ending(self, token: str) -> None:
        self._voice.bar_line("invis" if any(self._voice.bars[-1].layers) else "")
        self._voice.bars[-1].ending = made("ending", n=token[1:], label=f"{token[1:]}.")

    def _read_words(self, token: str) -> None:
        text = fields.text_of(token[1:-1].replace("\\n", " "))
        if text[:1] in tuple("^_<>@") and (words := re.sub(r"^@[-\d.]+,[-\d.]+|^.", "", text, count=1).strip()):
            self._voice.waiting.append(made("dir", words, place="below" if text[0] == "_" else "above"))
        elif text.strip("^_<>@"):
            text = re.sub(r"(?<=[A-G])[b#]|[b#](?=[0-9])", lambda it: it[0].translate(_CHORD_SIGNS), text)
            self._voice.waiting.append(made("harm", text, place="above"))

    def _read_decoration(self, token: str) -> None:
        name = token[1:-1]
        if name[:-1] in WEDGES and name[-1] == "(":
            self._voice.open_span(made("hairpin", form=WEDGES[name[:-1]]))
        elif name[:-1] in WEDGES and name[-1] == ")":
            self._voice.close_span("hairpin")
        elif (element := decoration(name)) is not None:
            self._voice.waiting.append(element)
        elif name not in ("trill)", "nil", "none"):
            self._slip(f"the decoration {token[:20]} is not printed", Code.NOT_DRAWN)

    def _read_tuplet(self, token: str) -> None:
        notes, in_time_of, length = (whole(it) for it in f"{token[1:]}::".split(":")[:3])
        beats = whole(self._voice.signs.get("meterSig", Element("none")).get("count"))
        usual = _IN_TIME_OF.get(notes, 3 if beats in (6, 9, 12) else 2)
        self._voice.start_tuplet(notes, in_time_of or usual, length or notes)

    def _read_broken(self, token: str) -> None:
        voice, short = self._voice, Fraction(1, 2 ** len(token))
        if voice.last:
            first, voice.next_share = (2 - short, short) if token[0] == ">" else (short, 2 - short)
            voice.last.length *= first

    def _read_sign(self, token: str) -> None:
        voice = self._voice
        if token[-1] == "(":
            voice.open_span(made("slur", **{"lform": "dotted"} if token[0] == "." else {}))
        elif token[-1] == ")":
            voice.close_span("slur")
        elif token[-1] == "-":
            voice.tie()
        elif token[0] in "{}":
            voice.grace = {"{": "acc", "{/": "unacc", "}": ""}[token]
        elif token == "&":
            voice.bars[-1].layers.append([])
        elif token in self._short_forms:
            self._read_decoration(f"!{self._short_forms[token]}!")
        else:
            self._slip(f"{token} is not part of ABC's music, and is left out")
