"""Putting right what Verovio's Humdrum importer gets wrong."""

import re
from bisect import bisect_right
from collections.abc import Container

from pclprint.music.verovio.movement.model import FOR_EVERYONE, Movement
from pclprint.music.verovio.movement.timing import metre_of, timed
from pclprint.music.verovio.trees import ID, drop, made

_POSITION = re.compile(r"-L(\d+)")


def correct(movement: Movement, marks: dict[int, str], comments: Container[int]) -> None:
    """`marks` are the tempo marks, by position, and `comments` the positions of the global comments."""
    positions = [bar.position for bar in movement.bars]
    by_bar: dict[int, list[int]] = {}
    for position in marks:
        by_bar.setdefault(max(bisect_right(positions, position) - 1, 0), []).append(position)
    for bar in movement.bars:
        for direction in bar.measure.findall("dir"):
            if (found := _POSITION.search(direction.get(ID, ""))) and int(found[1]) in comments:
                direction.set("type", FOR_EVERYONE)
        for signs in bar.signs.values():
            # With both *M4/4 and *met(c), it hides the metre behind a mensuration sign that has no shape.
            if "mensur" in signs and not {"sign", "num"} & signs["mensur"].attrib.keys():
                del signs["mensur"]
                if "meterSig" in signs:
                    drop(signs["meterSig"], "visible", "form")
    for index, (bar, in_force) in enumerate(movement.with_signs()):
        for position in by_bar.get(index, ()):
            metre = metre_of(in_force.get(1, {}))
            starts = [
                it.start
                for layer in bar.measure.iter("layer")
                for it in timed(layer, metre)
                if (found := _POSITION.search(it.element.get(ID, ""))) and int(found[1]) >= position
            ]
            beat = metre.beat_at(min(starts, default=0))
            bar.measure.append(made("tempo", marks[position], staff="1", tstamp=f"{beat:g}", place="above"))
