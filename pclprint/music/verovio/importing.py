"""From a file to its sources, and from a source to a Movement."""

from pclprint.errors import InputError, Warn
from pclprint.formats.textfile import TextFile
from pclprint.music.verovio.movement.mending import mend
from pclprint.music.verovio.movement.model import Bar, Movement
from pclprint.music.verovio.movement.reading import read_movement
from pclprint.music.verovio.process import Verovio, VerovioFailed
from pclprint.music.verovio.remarks import refusal, remarks
from pclprint.music.verovio.source import Source


def sources_in(file: TextFile, kind: str, warn: Warn) -> list[Source]:
    """`kind` is the name of its format."""
    if kind == "humdrum":
        from pclprint.music.verovio.humdrum import humdrum_sources

        def filtered(text: str) -> str:
            with Verovio(file.name) as verovio:
                try:
                    return verovio.filtered(text)
                except VerovioFailed as failure:
                    raise refusal(failure, Source(file.name, kind, list, [], [], {}), bars="a filter") from None

        return humdrum_sources(file, warn, filtered)
    if kind == "abc":
        from pclprint.music.verovio.abc import abc_sources

        return abc_sources(file, warn)
    from pclprint.music.verovio.xmlscore import xml_sources

    return xml_sources(file, kind)


def imported(source: Source, verovio: Verovio, warn: Warn) -> Movement:
    whole: Movement | None = None
    for excerpt in source.excerpts():
        try:
            movement = read_movement(verovio.imported(excerpt.text, source.format), excerpt.positions)
        except VerovioFailed as failure:
            raise refusal(failure, source, excerpt.positions) from None
        for problem in remarks(verovio.log(), source, excerpt.positions, movement):
            warn(problem)
        bars = [bar for bar in movement.bars if excerpt.kept is None or bar.position in excerpt.kept]
        if whole is None:
            whole = Movement(movement.definition, bars)
        else:
            _append(whole.bars, bars)
    assert whole
    if not whole.bars:
        raise InputError("Verovio finds no music in this piece", source.name, source.line_at(1))
    source.correct(whole)
    mend(whole)
    return whole


def _append(bars: list[Bar], following: list[Bar]) -> None:
    """One volta bracket may lie in both."""
    ours, theirs = (next((bar.ending for bar in side), None) for side in (bars[-1:], following))
    if ours is not None and theirs is not None and ours.attrib == theirs.attrib:
        for bar in following:
            bar.ending = ours if bar.ending is theirs else bar.ending
    bars += following
