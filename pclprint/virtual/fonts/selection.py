"""Choosing the primary and the secondary font, by ID or by traits."""

from collections.abc import Callable, Sequence
from functools import partial
from string import ascii_uppercase
from typing import Any, NamedTuple

from pclprint.virtual.engine import Engine
from pclprint.virtual.events import FaultCode
from pclprint.virtual.fonts.memory import FontMemory
from pclprint.virtual.fonts.model import Font, Traits
from pclprint.virtual.fonts.resident import FACES, LEAST_HEIGHT, PICTURE_SETS, Face, ResidentFont
from pclprint.virtual.fonts.symbols import symbol_set
from pclprint.virtual.scanner import Command, Commands
from pclprint.virtual.settings import Selection

_REMEMBERED = 256
_HEIGHT_TOLERANCE = 0.25
_PITCH_TOLERANCE = 0.05
_FAMILY_BITS = 0xFFF
"""Of a typeface's number. The rest name its vendor."""
_SPECIAL_SETS = "LMOY"
"""The letters of the symbol sets of pictures, mathematics, OCR and bar codes, which hold no plain text."""
_PITCH_MODES = {0: 10.0, 2: 16.67, 4: 12.0}

_READERS: dict[str, tuple[str, Callable[[float], Any]]] = {
    "P": ("proportional", lambda value: int(value) == 1),
    "H": ("pitch", lambda value: min(max(value, 0.1), 576)),
    "V": ("height", lambda value: min(max(round(4 * value) / 4, LEAST_HEIGHT), 999.75)),
    "S": ("style", int),
    "B": ("weight", lambda value: min(max(int(value), -7), 7)),
    "T": ("typeface", int),
}


class _Candidate(NamedTuple):
    traits: Traits
    font: Font | Face


class Selector:
    def __init__(self, engine: Engine, memory: FontMemory) -> None:
        self._engine = engine
        self._memory = memory
        self._resident: dict[tuple[Face, Traits], ResidentFont] = {}
        self._chosen: dict[Traits, Selection] = {}
        memory.on_change = self._fonts_changed

    def commands(self) -> Commands:
        commands: Commands = {"&kS": self._set_pitch_mode}
        for shift, bracket in enumerate("()"):
            commands |= {f"{bracket}{letter}": partial(self._set_symbol_set, shift) for letter in ascii_uppercase}
            commands |= {f"{bracket}s{letter}": partial(self._set_trait, shift) for letter in _READERS}
            commands |= {f"{bracket}X": partial(self._by_id, shift), f"{bracket}@": partial(self._by_default, shift)}
        return commands

    def reset(self) -> None:
        default = self._default()
        self._engine.settings.fonts = (default, default)
        self.reset_hmi()

    def shift(self, shift: int) -> None:
        if shift != self._engine.settings.shift:
            self._engine.settings.shift = shift
            self.reset_hmi()

    def reset_hmi(self) -> None:
        settings = self._engine.settings
        settings.hmi = int(settings.fonts[settings.shift].font.column / settings.unit + 0.5) * settings.unit

    def drop_deleted(self) -> None:
        """A font that is gone gives way to the one most like it."""
        for shift, (traits, font, _) in enumerate(self._engine.settings.fonts):
            if font.number is not None and self._memory.fonts.get(font.number) is not font:
                self._by_traits(shift, traits)

    def _fonts_changed(self) -> None:
        self._chosen.clear()
        self.drop_deleted()

    def _select(self, shift: int, selection: Selection) -> None:
        settings = self._engine.settings
        settings.fonts = (settings.fonts[0], selection) if shift else (selection, settings.fonts[1])
        if shift == settings.shift:
            self.reset_hmi()

    def _default(self) -> Selection:
        panel = self._engine.panel
        face = FACES[panel.font_number if panel.font_number < len(FACES) else 0]
        traits = _as_asked(face, Traits(panel.symbol_set, pitch=panel.pitch, height=panel.height))
        return Selection(traits, self._scaled(face, traits))

    def _by_default(self, shift: int, command: Command) -> None:
        if int(command.value) == 3:
            self._select(shift, self._default())

    def _by_id(self, shift: int, command: Command) -> None:
        before = self._engine.settings.fonts[shift]
        if font := self._memory.fonts.get(int(command.value)):
            traits = font.traits
            if font.proportional and traits.pitch != before.traits.pitch:
                traits = traits._replace(pitch=before.traits.pitch)
            self._select(shift, Selection(traits, font))
        else:
            lack = FaultCode.MISSING_FONT, f"font {command.value:g} is selected, but the printer does not have it"
            fonts = list(self._engine.settings.fonts)
            fonts[shift] = before._replace(fault=lack)
            self._engine.settings.fonts = tuple(fonts)

    def _set_symbol_set(self, shift: int, command: Command) -> None:
        self._change(shift, symbol_set=f"{int(command.value)}{command.name[-1]}")

    def _set_trait(self, shift: int, command: Command) -> None:
        trait, read = _READERS[command.name[-1]]
        self._change(shift, **{trait: read(command.value if trait == "weight" else abs(command.value))})

    def _set_pitch_mode(self, command: Command) -> None:
        if pitch := _PITCH_MODES.get(int(command.value)):
            self._change(0, pitch=pitch)
            self._change(1, pitch=pitch)

    def _change(self, shift: int, **traits: Any) -> None:
        self._by_traits(shift, self._engine.settings.fonts[shift].traits._replace(**traits))

    def _by_traits(self, shift: int, wanted: Traits) -> None:
        if wanted not in self._chosen:
            if len(self._chosen) >= _REMEMBERED:
                self._chosen.clear()
            self._chosen[wanted] = self._choose(wanted)
        self._select(shift, self._chosen[wanted])

    def _choose(self, wanted: Traits) -> Selection:
        self._engine.journal.spend(2 * len(self._memory.fonts) + len(FACES))
        traits, fault = wanted, None
        if not (candidates := self._candidates(traits)):
            traits = wanted._replace(symbol_set=self._engine.panel.symbol_set)
            candidates = self._candidates(traits)
            if wanted.symbol_set[-1] in _SPECIAL_SETS:
                fault = FaultCode.MISSING_FONT, f"no font has the symbol set {wanted.symbol_set}"
        found, font = _best(candidates, traits)
        return Selection(wanted, self._scaled(font, found) if isinstance(font, Face) else font, fault)

    def _candidates(self, wanted: Traits) -> list[_Candidate]:
        """The fonts that have the symbol set, the most favoured first."""
        name = wanted.symbol_set
        soft = [font for _, font in sorted(self._memory.fonts.items()) if font.traits.symbol_set == name]
        faces = [face for face in FACES if face.symbol_set == (name if name in PICTURE_SETS else "")]
        resident = [_Candidate(_as_asked(face, wanted), face) for face in faces] if symbol_set(name) else []
        return [*(_Candidate(font.traits, font) for font in soft), *resident]

    def _scaled(self, face: Face, traits: Traits) -> ResidentFont:
        traits = traits._replace(height=0) if face.column else traits._replace(pitch=0)
        if (face, traits) not in self._resident:
            if len(self._resident) >= _REMEMBERED:
                self._resident.clear()
            self._resident[face, traits] = ResidentFont(face, traits, self._engine.journal.spend)
        return self._resident[face, traits]


def _as_asked(face: Face, wanted: Traits) -> Traits:
    """A scalable face has whatever size is asked for."""
    size = face.pitch or wanted.pitch, face.height or wanted.height
    return Traits(face.symbol_set or wanted.symbol_set, not face.column, *size, face.style, face.weight, face.typeface)


def _best(candidates: Sequence[_Candidate], wanted: Traits) -> _Candidate:
    """Each trait in turn keeps only the fonts that come nearest to it."""

    def pitch(it: Traits) -> tuple[bool, float]:
        gap = 0 if it.proportional or abs(it.pitch - wanted.pitch) <= _PITCH_TOLERANCE else it.pitch - wanted.pitch
        return gap < 0, abs(gap)

    def weight(it: Traits) -> tuple[bool, int]:
        gap = it.weight - wanted.weight
        return gap < 0 if wanted.weight >= 0 else gap > 0, abs(gap)

    def distance(candidate: _Candidate) -> tuple[object, ...]:
        it = candidate.traits
        return (
            it.proportional != wanted.proportional,
            pitch(it),
            max(abs(it.height - wanted.height), _HEIGHT_TOLERANCE),
            it.style != wanted.style,
            weight(it),
            it.typeface != wanted.typeface,
            bool((it.typeface ^ wanted.typeface) & _FAMILY_BITS),
        )

    return min(candidates, key=distance)
