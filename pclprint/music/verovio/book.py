"""The pages of a score or a part: its works in order, each with its title, its movements and its page numbers."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from pclprint import limits
from pclprint.errors import Code, LimitError, Problem, Warn
from pclprint.music import turns
from pclprint.music.verovio import stacking
from pclprint.music.verovio.block import Block, sheet_of
from pclprint.music.verovio.drawing import SystemDrawer
from pclprint.music.verovio.engraver import Engraver, Request, Section
from pclprint.music.verovio.furniture import Furniture
from pclprint.music.verovio.headings import Heading
from pclprint.music.verovio.measuring import TextMeasures
from pclprint.music.verovio.page import OVERRUN, frames_for
from pclprint.music.verovio.process import Verovio
from pclprint.music.verovio.sizing import Room, sized_systems
from pclprint.music.verovio.stacking import Band
from pclprint.music.verovio.systems import Layouts
from pclprint.music.verovio.work import Library, Piece, has_music
from pclprint.options import JobOptions
from pclprint.options.values import interval
from pclprint.sheet import Bookmark, Sheet

# In dots.
_HEAD_RISE, _UNDER_HEAD = 45, 30
_UNDER_TITLE, _OVER_HEADING, _OVER_TEXT, _OVER_NOTICE = 20, 70, 40, 30
_FOOT_DROP = 75
"""How far a notice or a mark reaches into the bottom margin."""

_PLAYED = ("note", "nc", "harm", "mRpt", "mRpt2", "multiRpt", "beatRpt")


class Part(NamedTuple):
    name: str
    staves: dict[int, tuple[int, ...]]
    """By the `id` of each source that it plays in."""


class _Page(NamedTuple):
    bands: list[Band]
    mark: str = ""
    """For its foot, such as "V.S."."""
    is_bare: bool = False
    """It is a title page or a blank page, so its words stand lower."""


class Book:
    def __init__(self, library: Library, options: JobOptions, part: Part | None, warn: Warn) -> None:
        self._library = library
        self._options = options
        self._part = part
        self._part_name = part.name if part else ""
        self._warn = warn
        self._name = library.sources[0].name
        self._drawer = SystemDrawer(options.scale)
        self._number = 0

    def sheets(self, *, with_turns: bool) -> Iterator[Sheet]:
        runs: list[list[list[Piece]]] = []
        for work in self._library.works():
            if self._part and not any(id(piece.source) in self._part.staves for piece in work):
                message = f"{work[0].heading.title or 'a piece'} has no part for {self._part.name}, and is left out"
                self._warn(Problem(Code.OPTION_IGNORED, message, self._name, work[0].source.line_at(1)))
            elif runs and work[0].source.shares_page:
                runs[-1].append(work)
            else:
                runs.append([work])
        with Verovio(self._name) as self._verovio, TextMeasures() as self._measures:
            for works in runs:
                yield from self._run(works, with_turns=with_turns and len(works) == 1)

    def _run(self, works: list[list[Piece]], *, with_turns: bool) -> Iterator[Sheet]:
        """Works that follow each other down the page."""
        pieces = list(chain.from_iterable(works))
        staves = max(len(self._staves(piece) or piece.source.staff_names()) for piece in pieces)
        frames = frames_for(self._options.page, self._options.notesize, staves)
        self._frames, frame = frames if len(pieces) == 1 else frames[:1], frames[0]
        self._furniture = Furniture(
            frame, self._options.scale, lambda it: self._warn(Problem(it.code, it.message, self._name))
        )
        notice = self._furniture.notice(pieces[0].heading)
        room = frame.height + OVERRUN - _UNDER_HEAD
        self._room = Room(min(frame.height + OVERRUN, frame.height + _FOOT_DROP - notice.height - _OVER_NOTICE), room)
        sections = (self._section(work, at, is_first=work is works[0]) for work in works for at in range(len(work)))
        if self._room.first < room // 2:  # A notice that would leave no room for music follows it.
            sections = (it for run in (sections, [Section([], [Band(notice, _OVER_TEXT)])]) for it in run)
            self._room, notice = Room(room, room), self._furniture.line("", "mark", "left")
        heading = pieces[0].heading
        title = (heading.movement * (len(pieces) == 1) or heading.title) * (len(works) == 1)
        pages: Iterable[_Page]
        if with_turns:
            pages = self._with_turns(list(sections), heading)
            if self._number % 2 and len(pages) > 1:  # The turns are planned from a right-hand page.
                yield self._sheet(self._blank_page(), "", None, is_last=True)
        else:
            pages = self._filled(sections)
        for index, (page, following) in enumerate(pairwise(chain(pages, [None]))):
            assert page
            yield self._sheet(page, title, None if index else notice, is_last=following is None)

    def _filled(self, sections: Iterable[Section]) -> Iterator[_Page]:
        return map(_Page, stacking.filled(chain.from_iterable(map(self._bands, sections)), *self._room))

    def _blank_page(self) -> _Page:
        return _Page([Band(self._furniture.line(turns.BLANK_PAGE_TEXT, "mark", "center"), 0)], is_bare=True)

    def _staves(self, piece: Piece) -> tuple[int, ...]:
        return self._part.staves.get(id(piece.source), ()) if self._part else ()

    def _section(self, work: list[Piece], index: int, *, is_first: bool) -> Section:
        piece, first, furniture = work[index], work[0].heading, self._furniture
        heading, source = piece.heading, piece.source
        top = furniture.movement(heading, first) if index else furniture.title(heading, self._part_name)
        name = heading.movement if len(work) > 1 else "" if is_first and not source.shares_page else heading.title
        before = [Band(top, _OVER_HEADING, stretches=True, leads=True, bookmark=Bookmark(name) if name else None)]
        before *= bool(top.height or name)
        after = [Band(block, _OVER_TEXT) for block in furniture.after(heading, first if index else None)]
        if not (index or is_first) and (notice := furniture.notice(heading)).height:
            after.append(Band(notice, _OVER_NOTICE))
        if not has_music(source):
            self._warn(Problem(Code.NOT_DRAWN, "this piece has no notes to print", source.name, source.line_at(0)))
            return Section([band._replace(leads=False) for band in before], after)
        if self._staves(piece) or not self._part:
            movement = self._library.movement(piece, self._verovio, self._warn, keep=bool(self._options.set))
            request = Request(self._staves(piece), interval(self._options.transpose))
            engraver = Engraver(piece, movement, request, self._frames[0], self._warn)
            plays = any(
                next(bar.measure.iter(tag), None) is not None for bar in engraver.movement.bars for tag in _PLAYED
            )
            if plays or len(work) == 1 or not self._part:
                return Section(
                    before, after, engraver, Layouts(engraver.movement, source, self._verovio, self._measures)
                )
        return Section(before, [Band(furniture.line("tacet", "mark", "center"), _UNDER_TITLE), *after])

    def _bands(self, section: Section) -> Iterator[Band]:
        yield from section.before
        if section.engraver and section.layouts:
            is_fixed = bool(self._options.notesize)
            systems = sized_systems(
                section.layouts,
                self._frames,
                self._room,
                section.before,
                section.after,
                self._reduced if is_fixed else None,
            )
            yield from section.engraver.bands(systems, self._drawer, self._options.scale)
        yield from section.after

    def _reduced(self, notesize: int) -> None:
        message = f"the music is reduced to notesize {notesize} to fit the page; give that --notesize, or larger paper"
        self._warn(Problem(Code.CROWDED, message, self._name))

    def _with_turns(self, sections: list[Section], heading: Heading) -> list[_Page]:
        from pclprint.music.verovio.turning import turned_pages

        def draw(section: Section, breaks: Sequence[int]) -> list[tuple[int, Band]]:
            assert section.engraver and section.layouts
            tell = self._reduced if self._options.notesize else None
            systems = list(sized_systems(section.layouts, self._frames[:1], self._room, [], [], tell, breaks))
            bands = section.engraver.bands(systems, self._drawer, self._options.scale)
            return [(system.bars[-1], band) for band, system in zip(bands, systems, strict=True)]

        if any(it.layouts and not it.layouts.has_bars for it in sections):
            return list(self._filled(sections))
        planned, pages = turned_pages(sections, self._frames[0], self._room, draw), []
        for number, (bands, stop) in enumerate(planned, 1):
            if stop and number % 2 and number < len(planned):
                page = self._number + self._number % 2 + number
                if problem := stop.turn.problem(self._part_name, page, f"bar {stop.bar}", self._name):
                    self._warn(problem)
                pages.append(_Page(bands, stop.turn.mark))
            else:
                pages.append(_Page(bands, is_bare=not stop) if bands else self._blank_page())
        if pages[0].is_bare and len(pages) > 1:
            pages[:2] = self._with_title_page(pages[0], pages[1], heading)
        return pages

    def _with_title_page(self, first: _Page, second: _Page, heading: Heading) -> list[_Page]:
        """The movement's name moves to the page on which its music starts, if there is room."""
        name = self._furniture.line(heading.movement, "movement", "center")
        bookmark = next((band.bookmark for band in first.bands), None)
        bands = [Band(name, 0, leads=True, bookmark=bookmark), *second.bands] if name.height else second.bands
        if second.is_bare or stacking.height_of(bands) > self._room.later:
            return [first, second]
        title = Band(self._furniture.title_page(heading, self._part_name), 0)
        return [first._replace(bands=[title]), second._replace(bands=bands)]

    def _sheet(self, page: _Page, title: str, notice: Block | None, *, is_last: bool) -> Sheet:
        """Only a work's first page has a `notice`."""
        frame, furniture = self._frames[0], self._furniture
        self._number += 1
        if self._number > limits.PAGES:
            raise LimitError(f"more than the limit of {limits.PAGES} pages", self._name)
        foot = frame.top + frame.height + _FOOT_DROP
        top, room = (frame.top, self._room.first) if notice else (frame.top + _UNDER_HEAD, self._room.later)
        blocks = stacking.placed(page.bands, top, room, frame.notesize, is_last=is_last)
        if page.is_bare:
            drop = max(room - stacking.height_of(page.bands), 0) // 3
            blocks = [(y + drop, block) for y, block in blocks]
        if notice is None or self._number > 1:
            head = furniture.running_head(self._number, *(("", "") if notice else (title, self._part_name)))
            blocks.append((frame.top - _HEAD_RISE, head))
        if notice:
            blocks.append((foot - notice.height, notice))
        if page.mark:
            mark = furniture.line(page.mark, "mark", "right")
            blocks.append((top + room + (0 if notice and notice.height else 10), mark))
        return sheet_of(
            blocks,
            self._options.scale,
            self._options.resolution,
            [band.bookmark for band in page.bands if band.bookmark],
        )
