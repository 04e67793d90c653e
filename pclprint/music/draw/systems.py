"""Systems: staff lines, the line, brackets and braces at the left, and bar lines."""

from pclprint.fonts import music_glyph
from pclprint.music import codes
from pclprint.music.draw.bars import STROKES, draw_bar, draw_repeat_dots
from pclprint.music.draw.braces import brace
from pclprint.music.draw.canvas import ORIGIN_X, ORIGIN_Y, Canvas, PlacedStaff, dots
from pclprint.music.draw.control import Group, parse_control
from pclprint.music.draw.weights import weights
from pclprint.music.ifile.records import Staff, System, SystemBar

BRACKET_OFFSET = 0.79
"""From the left line to the far side of a bracket."""
BRACE_GAP = 0.38


class SystemDrawing:
    """Gathers a system's staves and bar lines, since what joins the staves can only be drawn once all are known."""

    def __init__(self, canvas: Canvas, system: System) -> None:
        self._canvas = canvas
        self._system = system
        self._index = canvas.index
        self._control = parse_control(system.control)
        self._staves: list[PlacedStaff] = []
        self._bars: list[tuple[int, SystemBar]] = []
        self.staff_bars: list[tuple[PlacedStaff, int, int]] = []
        """The bar lines that staves carry themselves: the staff, the x within it, and the bar type."""

    def add_staff(self, record: Staff, notesize: int) -> PlacedStaff:
        system, count = self._system, len(self._staves)
        staff = PlacedStaff(
            self._canvas,
            ORIGIN_X + system.x,
            ORIGIN_Y + system.y + record.y,
            system.width,
            notesize,
            record.lower,
            record.figure_offset,
            first=count == 0,
            last=count >= system.staves - 1,
        )
        self._staves.append(staff)
        weight = weights(notesize)
        for top in (staff.y, staff.y + record.lower) if record.lower else (staff.y,):
            if record.one_line:
                self._canvas.rule(staff.x, top + 2 * notesize + weight.line_top, staff.width, weight.line)
            else:
                for line in range(codes.STAFF_HEIGHT + 1):
                    self._canvas.rule(staff.x, top + line * notesize - 1, staff.width, weight.staff_line)
        return staff

    def add_bar(self, bar: SystemBar) -> None:
        self._bars.append((self._canvas.index, bar))

    def finish(self) -> None:
        if self._staves:
            self._canvas.index = self._index
            self._check_control()
            self._draw_left_end()
            self._draw_bars()

    def _check_control(self) -> None:
        control, text = self._control, self._system.control
        if not control.valid:
            self._canvas.warn(f'the control string "{text}" is unbalanced; check the brackets and bar lines it gives')
        elif text and control.staves != len(self._staves):
            self._canvas.warn(f'the control string "{text}" does not fit the {len(self._staves)} staves of its system')

    def _extents(self, groups: tuple[Group, ...]) -> list[tuple[Group, int, int]]:
        """Those of the groups that have staves, each with the y of its top and bottom lines."""
        staves = self._staves
        return [
            (group, staves[group.first].y, staves[min(group.last, len(staves) - 1)].bottom)
            for group in groups
            if group.first < len(staves)
        ]

    def _notesize(self, group: Group) -> int:
        """The size of what joins these staves: that of the largest marked one, or else of the lowest."""
        staves = self._staves[group.first : group.last + 1]
        marked = [staff.notesize for index, staff in enumerate(staves, group.first) if index in self._control.sizing]
        return max(marked, default=staves[-1].notesize)

    def _draw_left_end(self) -> None:
        canvas, first, last = self._canvas, self._staves[0], self._staves[-1]
        notesize = self._notesize(Group(0, len(self._staves) - 1))
        weight = weights(notesize)
        if self._system.control and (last is not first or first.lower):
            height = last.bottom - first.y + weights(last.notesize).staff_line
            canvas.rule(first.x, first.y - 1, weight.light_bar, height)
        bracket_x = first.x - dots(BRACKET_OFFSET, notesize)
        for _, top, bottom in self._extents(self._control.brackets):
            canvas.rule(bracket_x, top - 1, weight.heavy_bar, bottom - top)
            canvas.stamp(bracket_x, top, music_glyph(codes.BRACKET_TOP, notesize))
            canvas.stamp(bracket_x, bottom, music_glyph(codes.BRACKET_BOTTOM, notesize))
        for group, top, bottom in self._extents(self._control.braces):
            canvas.check_extent("brace", bottom - top)
            if bottom > top:
                x = (bracket_x if group.in_bracket else first.x) - dots(BRACE_GAP, notesize)
                canvas.stamp(x, top - 1, brace(bottom - top + weight.staff_line))

    def _draw_bars(self) -> None:
        canvas, left = self._canvas, self._staves[0].x
        runs = []
        barred = set()
        for group, top, bottom in self._extents(self._control.bars):
            staves = self._staves[group.first : group.last + 1]
            runs.append((top - 1, bottom - 1 + weights(staves[-1].notesize).staff_line, self._notesize(group)))
            barred.update([staff.y for staff in staves])
        for canvas.index, bar in self._bars:
            if bar.kind not in STROKES:
                canvas.warn(f"there is no bar type {bar.kind}; a plain bar line is printed")
            gaps = [(ORIGIN_Y + self._system.y + y1 - 1, ORIGIN_Y + self._system.y + y2 - 1) for y1, y2 in bar.breaks]
            for top, bottom, notesize in runs:
                draw_bar(canvas, bar.kind, left + bar.x, top, bottom, notesize, gaps)
            if bar.kind == codes.BAR_FORWARD_REPEAT:
                notesize = self._notesize(Group(0, len(self._staves) - 1))
                for staff in self._staves:
                    draw_repeat_dots(staff, left + bar.x, notesize)
        # Most of a staff's own bar lines lie under the system's, and would only cost bytes.
        covering = {(bar.x, bar.kind) for _, bar in self._bars if not bar.breaks}
        for staff, x, kind in self.staff_bars:
            if (x, kind) not in covering or staff.y not in barred:
                bottom = staff.bottom - 1 + weights(staff.notesize).staff_line
                draw_bar(canvas, kind, left + x, staff.y - 1, bottom, staff.notesize, [])
