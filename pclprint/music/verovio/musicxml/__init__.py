"""A MusicXML file, made fit for Verovio.

`bars` lines the parts' bars up, and numbers them by their *position*, from 1. `listing` says what the file holds.
Only then do `signs`, `spans`, `directions` and `notes` respell what Verovio would lose, so the audit checks them too.
"""

from xml.etree.ElementTree import Element

from pclprint.errors import InputError
from pclprint.music.verovio.headings import musicxml_heading
from pclprint.music.verovio.movement.model import Movement
from pclprint.music.verovio.musicxml import bars
from pclprint.music.verovio.musicxml.directions import mark_shared, respell_directions, shared_words
from pclprint.music.verovio.musicxml.listing import listed
from pclprint.music.verovio.musicxml.movements import take_later_headings
from pclprint.music.verovio.musicxml.notes import add_accidentals, mend_notes
from pclprint.music.verovio.musicxml.signs import (
    KeyChange,
    add_keys,
    clef_changes,
    gather_signs,
    give_own_metres,
    metre_changes,
    restore_clefs,
)
from pclprint.music.verovio.musicxml.spans import add_slurs, mend_lines, take_slurs
from pclprint.music.verovio.source import Excerpt, Identity, Omission, Player, Source, check_size
from pclprint.music.verovio.trees import drop, remove_where, whole, words_in, written
from pclprint.music.verovio.xmltree import Tree


def musicxml_source(tree: Tree, name: str) -> Source:
    root = tree.root
    if root.tag == "score-timewise":
        bars.make_partwise(root, tree.lines)
    parts = bars.listed_parts(root)
    players = _players(root, parts, name)
    if not any(part.find("measure") is not None for part in parts):
        raise InputError("there are no notes to print", name)
    bars.line_up(parts)
    headings = take_later_headings(root, parts[0])
    headings[0] = musicxml_heading(root)
    numbers = bars.number_by_position(parts)
    source = Source(name, "musicxml", list, players, [], headings, _identity(root))
    source.lines = [0, *(tree.lines.get(measure, 0) for measure in parts[0])]
    source.rests_to_join = bars.take_multiple_rests(parts)
    source.contents = listed(parts, players, bars.spoken(numbers))
    has_accidentals = root.find("part/measure/note/accidental") is not None
    clefs = [it for part, player in zip(parts, players, strict=True) for it in clef_changes(part, player.staves)]
    keys: list[KeyChange] = []
    slurs: list[tuple[int, Element]] = []
    spoken = bars.spoken(numbers)
    for part, (_, staves) in zip(parts, players, strict=True):
        keys += (own_keys := gather_signs(part, staves))
        source.omissions += respell_directions(part, staves[0], spoken)
        mend_notes(part)
        if not has_accidentals:
            add_accidentals(part, own_keys)
        mend_lines(part)
        bars.respell_bar_lines(part)
        own_slurs, endless = take_slurs(part)
        slurs += own_slurs
        source.omissions += [Omission("a slur that never ends", it, spoken[it], staves[0]) for it in endless]
    metres = {
        staff: metre_changes(part) for part, player in zip(parts, players, strict=True) for staff in player.staves
    }
    shared = {words for part in parts for words in shared_words(part)}

    def correct(movement: Movement) -> None:
        add_keys(keys, movement)
        give_own_metres(metres, movement)
        restore_clefs(clefs, movement)
        add_slurs(slurs, movement)
        mark_shared(shared, movement)
        _restore_numbers(numbers, movement)

    source.correct = correct
    remove_where(root, lambda child: child.tag not in ("part-list", "part"))
    excerpts = [Excerpt(written(root))]
    source.excerpts = lambda: excerpts
    return source


def _players(root: Element, parts: list[Element], name: str) -> list[Player]:
    names = {it.get("id"): it for it in root.iterfind("part-list/score-part")}
    players, count = [], 0
    for part in parts:
        stated = [whole(it.text) for it in part.iterfind("measure/attributes/staves")]
        used = [whole(it.text) for it in part.iterfind("measure/note/staff")]
        staves = max([1, *stated, *used])
        check_size(name, staves=count + staves)
        bars.state_staves(part, staves)
        entry = names[part.get("id")]
        label = words_in(entry.find("part-name")) or words_in(entry.find("score-instrument/instrument-name"))
        players.append(Player(label, tuple(range(count + 1, count + staves + 1))))
        count += staves
    return players


def _identity(root: Element) -> Identity:
    def texts(*paths: str) -> tuple[str, ...]:
        return tuple(words_in(root.find(path)) for path in paths)

    work = texts("work/work-title", "work/work-number", "identification/creator[@type='composer']")
    return Identity(work, texts("movement-number", "movement-title")) if work[0] else Identity()


def _restore_numbers(numbers: list[str], movement: Movement) -> None:
    spoken = bars.spoken(numbers)
    for bar in movement.bars:
        bar.number = spoken[bar.position]
        drop(bar.measure, "n")
        bar.measure.attrib.update({"n": numbers[bar.position]} if numbers[bar.position] else {})
        remove_where(bar.measure, lambda child: child.tag == "mNum")
