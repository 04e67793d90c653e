"""Systems: staff lines, the line, brackets and braces at the left, and bar lines."""

from pclprint.errors import Code
from pclprint.music import codes
from pclprint.music.draw.bars import STROKES, draw_bar, draw_repeat_dots
from pclprint.music.draw.canvas import ORIGIN_Y, Canvas, PlacedStaff
from pclprint.music.draw.control import Group, parse_control
from pclprint.music.draw.size import Size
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
        canvas = self._canvas
        staff = PlacedStaff(canvas, self._system, len(self._staves), record, notesize)
        self._staves.append(staff)
        size, x = staff.size, canvas.sheet_x(staff.x)
        width = canvas.sheet_x(staff.x + staff.width) - x
        for top in (staff.sheet_top, staff.sheet_top + staff.sheet_lower) if staff.lower else (staff.sheet_top,):
            if record.one_line:
                canvas.rule(x, top + codes.STAFF_HEIGHT // 2 * size.space + size.line_top, width, size.line)
            else:
                for line in range(codes.STAFF_HEIGHT + 1):
                    canvas.rule(x, top + line * size.space + size.staff_line_top, width, size.staff_line)
        return staff

    def add_bar(self, bar: SystemBar) -> None:
        self._bars.append((self._canvas.index, bar))

    def finish(self) -> None:
        self._canvas.index = self._index
        if not self._staves:
            self._canvas.warn_of_count("this system has no staff (L), so nothing of it is printed")
        else:
            self._check_control()
            self._draw_left_end()
            self._draw_bars()

    def _check_control(self) -> None:
        control, text = self._control, self._system.control
        if not control.valid:
            self._canvas.warn(
                f'the control string "{text}" is unbalanced; check the brackets and bar lines it gives', Code.SLIP
            )
        elif text and control.staves != len(self._staves):
            self._canvas.warn_of_count(
                f'the control string "{text}" does not fit the {len(self._staves)} staves of its system', Code.SLIP
            )

    def _grouped(self, groups: tuple[Group, ...]) -> list[tuple[Group, list[PlacedStaff]]]:
        """Those of the groups that have staves, each with them."""
        return [(group, staves) for group in groups if (staves := self._staves[group.first : group.last + 1])]

    def _size(self, staves: list[PlacedStaff]) -> Size:
        """The size of what joins these staves: that of the largest marked one, or else of the lowest."""
        marked = [self._staves[index] for index in self._control.sizing if index < len(self._staves)]
        sizes = [staff.size for staff in marked if staff in staves]
        return max(sizes, key=lambda size: size.notesize) if sizes else staves[-1].size

    def _draw_left_end(self) -> None:
        canvas, first, size = self._canvas, self._staves[0], self._size(self._staves)
        left = canvas.sheet_x(first.x)
        if self._system.control and (len(self._staves) > 1 or first.lower):
            top, bottom = _outer_edges(self._staves)
            canvas.rule(left, top, size.light_bar, bottom - top)
        bracket_x = left - size.dots(BRACKET_OFFSET)
        for _, staves in self._grouped(self._control.brackets):
            top, bottom = staves[0].sheet_top, staves[-1].sheet_bottom
            canvas.rule(bracket_x, top + size.staff_line_top, size.heavy_bar, bottom - top)
            canvas.stamp(bracket_x, top, size.glyph(codes.BRACKET_TOP))
            canvas.stamp(bracket_x, bottom, size.glyph(codes.BRACKET_BOTTOM))
        for group, staves in self._grouped(self._control.braces):
            from pclprint.music.draw.braces import brace

            top, height = staves[0].sheet_top, staves[-1].sheet_bottom - staves[0].sheet_top
            canvas.check_extent("brace", height / canvas.scale)
            if height > 0:
                x = (bracket_x if group.in_bracket else left) - size.dots(BRACE_GAP)
                canvas.stamp(x, top + size.staff_line_top, brace(height + size.staff_line, size.scale))

    def _draw_bars(self) -> None:
        canvas, first = self._canvas, self._staves[0]
        groups = [staves for _, staves in self._grouped(self._control.bars)]
        runs = [(*_outer_edges(staves), self._size(staves)) for staves in groups]
        for canvas.index, bar in self._bars:
            if bar.kind not in STROKES:
                canvas.warn(f"there is no bar type {bar.kind}; a plain bar line is printed", Code.SLIP)
            x, gaps = canvas.sheet_x(first.x + bar.x), [self._gap(*ends) for ends in bar.breaks]
            for top, bottom, size in runs:
                draw_bar(canvas, bar.kind, x, top, bottom, size, gaps)
            if bar.kind == codes.BAR_FORWARD_REPEAT:
                for staff in self._staves:
                    draw_repeat_dots(staff, x, self._size(self._staves))
        # Most of a staff's own bar lines lie under the system's, and would only cost bytes.
        covering = {(bar.x, bar.kind) for _, bar in self._bars if not bar.breaks}
        barred = {staff.y for staves in groups for staff in staves}
        for staff, x, kind in self.staff_bars:
            if (x, kind) not in covering or staff.y not in barred:
                draw_bar(canvas, kind, canvas.sheet_x(first.x + x), *_outer_edges([staff]), staff.size, [])

    def _gap(self, start: int, end: int) -> tuple[int, int]:
        """A break in a bar line, on the Sheet. It starts a dot above its y, as a staff line does."""
        top = ORIGIN_Y + self._system.y - 1
        return self._canvas.sheet_y(top + start), self._canvas.sheet_y(top + end)


def _outer_edges(staves: list[PlacedStaff]) -> tuple[int, int]:
    """Where the ink of their top line starts on the Sheet, and where that of their bottom line ends."""
    first, last = staves[0], staves[-1]
    return (
        first.sheet_top + first.size.staff_line_top,
        last.sheet_bottom + last.size.staff_line_top + last.size.staff_line,
    )
