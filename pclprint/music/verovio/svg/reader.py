"""Walking through a page of SVG. Whatever cannot be drawn is noted in the Drawing, never passed over."""

from functools import lru_cache
from math import hypot
from operator import itemgetter
from xml.etree.ElementTree import Element

from pclprint import limits
from pclprint.music.verovio.figures import Drawing, Figure, Matrix, Pen, Role, Symbol, nearest, weight
from pclprint.music.verovio.page import OVERRUN, UNITS_PER_SPACE, Frame
from pclprint.music.verovio.svg.geometry import SHAPES, length, numbers, shape_lines, transformed
from pclprint.music.verovio.svg.style import Style, StyleSheet
from pclprint.music.verovio.svg.text import TextBlock

_SVG = "{http://www.w3.org/2000/svg}"
_GROUP = f"{_SVG}g"
_HREF = "{http://www.w3.org/1999/xlink}href"
_WITHOUT_INK = frozenset({"defs", "desc", "title", "metadata", "style", "symbol"})
_NOTES = frozenset({"note", "chord", "nc"})
_RUNNING_TEXT = ("pgHead", "pgFoot")
_PEN_PROPERTIES = itemgetter("stroke-width", "stroke-linecap", "stroke-linejoin", "stroke-dasharray")
_DEEPEST = 100
_FARTHEST = limits.COORDINATE


def read_page(root: Element, frame: Frame) -> Drawing:
    return _Reader(root, frame).drawing


class _Reader:
    def __init__(self, root: Element, frame: Frame) -> None:
        self.drawing = Drawing(notesize=frame.notesize)
        self._frame = frame
        self._chords = 0
        self._running = False
        self._styles = StyleSheet("".join(style.text or "" for style in root.iter(f"{_SVG}style")))
        self._glyphs = {f"#{glyph.get('id')}": glyph for glyph in root.iterfind(f"{_SVG}defs/{_SVG}g")}
        for element in root:
            if element.tag == f"{_SVG}svg":
                self._group(
                    element, self._page_matrix(element), self._styles.style("svg", element.attrib, Style({})), Role(), 0
                )
            else:
                self._element(element, Matrix(), Style({}), Role(), 0)
        self.drawing.unhandled |= self._styles.unhandled

    def _page_matrix(self, page: Element) -> Matrix:
        """A page with more on it than fits is reduced to a whole notesize, so that its staff lines stay even."""
        frame = self._frame
        _, _, width, height = numbers(page.get("viewBox", ""))
        fitting = int((frame.height + OVERRUN) * UNITS_PER_SPACE / height)
        notesize = self.drawing.notesize = max(min(frame.notesize, fitting), 1)
        scale = notesize / UNITS_PER_SPACE
        indent = (frame.width - width * scale) // 2 if notesize < frame.notesize else 0
        return Matrix(scale, 0, 0, scale, frame.left + indent, frame.top)

    def _element(self, element: Element, matrix: Matrix, style: Style, role: Role, depth: int) -> None:
        tag = element.tag.removeprefix(_SVG)
        if tag in _WITHOUT_INK:
            return
        style = self._styles.style(tag, element.attrib, style)
        if style["display"] == "none":
            return
        try:
            if depth > _DEEPEST:
                raise ValueError("a picture that is nested too deeply")
            if transform := element.get("transform"):
                matrix = transformed(matrix, transform)
                if not hypot(*matrix) < _FARTHEST:
                    raise ValueError("a figure that is far off the page")
            if tag in ("g", "a"):
                self._group(element, matrix, style, role, depth)
            elif tag == "use":
                self._use(element, matrix, style, role)
            elif tag in SHAPES:
                self._shape(element, tag, matrix, style, role)
            elif tag == "text":
                block = TextBlock(self.drawing)
                self._span(element, block, style, depth)
                block.draw(matrix, self._frame.width if self._running else None)
            else:
                raise ValueError(f"the SVG element <{tag.rpartition('}')[2][:30]}>")
        except ValueError as error:
            self.drawing.unhandled.add(str(error))

    def _group(self, group: Element, matrix: Matrix, style: Style, role: Role, depth: int) -> None:
        name = group.get("class", "").partition(" ")[0]
        if name in _NOTES and not role.chord:
            self._chords += 1
            role = Role(name, self._chords)
        elif name:
            role = Role(name, role.chord)
        if name == "staff":
            matrix = _on_the_grid(group, matrix)
        was_running, self._running = self._running, self._running or name in _RUNNING_TEXT
        for element in group:
            if len(element) or element.tag != _GROUP:
                self._element(element, matrix, style, role, depth + 1)
        self._running = was_running

    def _use(self, element: Element, matrix: Matrix, style: Style, role: Role) -> None:
        target = element.get(_HREF) or element.get("href", "")
        if "x" in element.attrib or "y" in element.attrib:
            matrix = matrix.after(Matrix(x=length(element.get("x", "0")), y=length(element.get("y", "0"))))
        if target not in self._glyphs:
            raise ValueError("an SVG <use> of something that is not a music glyph")
        for path in self._glyphs[target] if style.is_filled else ():
            self.drawing.symbols.append(Symbol(path.get("d", ""), transformed(matrix, path.get("transform", "")), role))
            self.drawing.has_notes |= bool(role.chord)

    def _shape(self, element: Element, tag: str, matrix: Matrix, style: Style, role: Role) -> None:
        filled, stroked = style.is_filled, style.is_stroked
        if not (filled or stroked):
            return
        lines = shape_lines(tag, element.attrib, matrix)
        for line in lines:
            for x, y in line:
                if not hypot(x, y) < _FARTHEST:
                    raise ValueError("a figure that is far off the page")
        if filled and len(lines) > 1 and style.get("fill-rule") == "evenodd":
            self.drawing.unhandled.add("the SVG property fill-rule")
        filled = filled and max(map(len, lines), default=0) > 2
        pen = _pen(matrix.scale, *_PEN_PROPERTIES(style)) if stroked else None
        # Verovio's style sheet gives everything an outline, which on a filled figure is mostly far thinner than a dot.
        if pen and filled and "stroke-width" not in element.attrib and pen.width < 0.5:
            pen = None
        if lines and (filled or pen):
            self.drawing.figures.append(Figure(lines, filled, pen, role))
            self.drawing.has_notes |= bool(role.chord)

    def _span(self, span: Element, block: TextBlock, style: Style, depth: int) -> None:
        if self._running and span.get("class", "").startswith("num"):
            self.drawing.has_page_number = True
        block.move(span.attrib)
        block.write(span.text, style)
        for element in span:
            tag = element.tag.removeprefix(_SVG)
            if tag in ("tspan", "a") and depth < _DEEPEST:
                self._span(element, block, self._styles.style(tag, element.attrib, style), depth + 1)
            elif tag not in _WITHOUT_INK:
                self.drawing.unhandled.add(f"the SVG element <{tag.rpartition('}')[2][:30]}> in a text")
            block.write(element.tail, style)


@lru_cache(maxsize=256)
def _pen(scale: float, stroke_width: str, cap: str, join: str, dashes: str) -> Pen | None:
    width = length(stroke_width) * scale
    if width > limits.SPAN_LENGTH:
        raise ValueError("a line that is wider than the page")
    pattern = () if dashes == "none" else tuple(min(abs(dash) * scale, _FARTHEST) for dash in numbers(dashes))
    return Pen(width, cap, join, pattern) if width > 0 else None


def _on_the_grid(staff: Element, matrix: Matrix) -> Matrix:
    """Move a staff by less than a dot, so that its lines cover whole dots and its notes sit alike on every staff."""
    line = staff.find(f"{_SVG}path")
    if line is None or len(ends := numbers(line.get("d", ""))) != 4:
        return matrix
    edge = matrix.point(*ends[:2])[1] - weight(length(line.get("stroke-width", "1")) * matrix.scale) / 2
    return matrix._replace(y=matrix.y + nearest(edge) - edge)
