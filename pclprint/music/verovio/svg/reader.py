"""Walking through a system's SVG. Whatever cannot be drawn is noted in the Drawing, never passed over."""

from functools import lru_cache
from math import hypot
from operator import itemgetter
from xml.etree.ElementTree import Element

from pclprint import limits
from pclprint.fonts import smufl
from pclprint.music.verovio.page import UNITS_PER_SPACE
from pclprint.music.verovio.svg.geometry import SHAPES, length, numbers, shape_lines, transformed
from pclprint.music.verovio.svg.style import Style, StyleSheet
from pclprint.music.verovio.svg.text import TextLayout
from pclprint.music.verovio.vectors import (
    FARTHEST,
    LARGEST_EM,
    Drawing,
    Graphic,
    Matrix,
    Pen,
    Role,
    StaffSpan,
    Symbol,
    TextGroup,
    nearest,
    weight,
)

_SVG = "{http://www.w3.org/2000/svg}"
_GROUP = f"{_SVG}g"
_HREF = "{http://www.w3.org/1999/xlink}href"
_WITHOUT_INK = frozenset({"defs", "desc", "title", "metadata", "style", "symbol"})
_NOTES = frozenset({"note", "chord", "nc"})
_TEXTS = frozenset(
    {
        "syl",
        "dir",
        "tempo",
        "dynam",
        "reh",
        "harm",
        "verse",
        "pedal",
        "fing",
        "repeatMark",
        "mNum",
        "label",
        "labelAbbr",
    }
)
_PEN_PROPERTIES = itemgetter("stroke-width", "stroke-linecap", "stroke-linejoin", "stroke-dasharray")
_DEEPEST = 100
_TOO_LARGE = "a letter or sign that is too large for the page, or far off it"


def read_svg(root: Element, left: int, space: float) -> Drawing:
    """The SVG's left edge is put at `left`, and its staff lines `space` dots apart."""
    return _Reader(root, Matrix(space / UNITS_PER_SPACE, 0, 0, space / UNITS_PER_SPACE, left)).drawing


class _Reader:
    def __init__(self, root: Element, matrix: Matrix) -> None:
        self.drawing = Drawing()
        self._chords = 0
        self._bar_id = ""
        self._staff = 0
        self._text: TextGroup | None = None
        self._vectors = self.drawing.music
        self._styles = StyleSheet("".join(style.text or "" for style in root.iter(f"{_SVG}style")))
        self._glyphs = {f"#{glyph.get('id')}": glyph for glyph in root.iterfind(f"{_SVG}defs/{_SVG}g")}
        for element in root:
            if element.tag == f"{_SVG}svg":
                self._group(element, matrix, self._styles.style("svg", element.attrib, Style({})), Role(), 0)
            else:
                self._element(element, Matrix(), Style({}), Role(), 0)
        self._leave_out(*sorted(self._styles.unhandled))

    def _leave_out(self, *things: str) -> None:
        for what in things:
            self.drawing.unhandled.setdefault(what, self._bar_id)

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
                if not hypot(*matrix) < FARTHEST:
                    raise ValueError("a line or curve that is far off the page")
            if tag in ("g", "a"):
                self._group(element, matrix, style, role, depth)
            elif tag == "use":
                self._use(element, matrix, style, role)
            elif tag in SHAPES:
                self._shape(element, tag, matrix, style, role)
            elif tag == "text":
                self._words(element, matrix, style, role, depth)
            else:
                raise ValueError(f"the SVG element <{tag.rpartition('}')[2][:30]}>")
        except ValueError as error:
            self._leave_out(str(error))

    def _group(self, group: Element, matrix: Matrix, style: Style, role: Role, depth: int) -> None:
        name = group.get("class", "").partition(" ")[0]
        if name in _NOTES and not role.chord:
            self._chords += 1
            role = Role(name, self._chords)
        elif name:
            role = Role(name, role.chord)
        outer = self._bar_id, self._staff, self._text, self._vectors
        if name == "measure":
            self._bar_id = group.get("id", "")
        elif name == "staff":
            self._staff = _first_number(group.get("data-n", ""))
            matrix = _on_the_grid(group, matrix)
            if (span := _staff_span(group, matrix)) and span not in self.drawing.staves:
                self.drawing.staves.append(span)
        elif name in _TEXTS and not self._text:
            self._staff = _first_number(group.get("data-staff", "")) or self._staff
            self._text = self._new_text(name)
            self._vectors = self._text.vectors
        for element in group:
            if len(element) or element.tag != _GROUP:
                self._element(element, matrix, style, role, depth + 1)
        self._bar_id, self._staff, self._text, self._vectors = outer

    def _new_text(self, kind: str) -> TextGroup:
        self.drawing.texts.append(TextGroup(kind, self._bar_id, self._staff))
        return self.drawing.texts[-1]

    def _words(self, element: Element, matrix: Matrix, style: Style, role: Role, depth: int) -> None:
        text = self._text or self._new_text(role.name)
        layout = TextLayout(text)
        self._span(element, layout, style, depth)
        layout.draw(matrix)
        letters = text.vectors.letters
        if not all(_is_drawable(letter.matrix, 1) for letter in letters):
            letters[:] = [letter for letter in letters if _is_drawable(letter.matrix, 1)]
            raise ValueError(_TOO_LARGE)

    def _use(self, element: Element, matrix: Matrix, style: Style, role: Role) -> None:
        target = element.get(_HREF) or element.get("href", "")
        if "x" in element.attrib or "y" in element.attrib:
            matrix = matrix.after(Matrix(x=length(element.get("x", "0")), y=length(element.get("y", "0"))))
        if target not in self._glyphs:
            raise ValueError("an SVG <use> of something that is not a music glyph")
        for path in self._glyphs[target] if style.is_filled else ():
            place = transformed(matrix, path.get("transform", ""))
            if not _is_drawable(place, smufl.UNITS_PER_EM):
                raise ValueError(_TOO_LARGE)
            self._vectors.symbols.append(Symbol(path.get("d", ""), place, role))

    def _shape(self, element: Element, tag: str, matrix: Matrix, style: Style, role: Role) -> None:
        filled, stroked = style.is_filled, style.is_stroked
        if not (filled or stroked):
            return
        lines = shape_lines(tag, element.attrib, matrix)
        for line in lines:
            for x, y in line:
                if not hypot(x, y) < FARTHEST:
                    raise ValueError("a line or curve that is far off the page")
        if filled and len(lines) > 1 and style.get("fill-rule") == "evenodd":
            self._leave_out("the SVG property fill-rule")
        filled = filled and max(map(len, lines), default=0) > 2
        pen = _pen(matrix.scale, *_PEN_PROPERTIES(style)) if stroked else None
        # Verovio's style sheet gives everything an outline, which on a filled graphic is mostly far thinner than a dot.
        if pen and filled and "stroke-width" not in element.attrib and pen.width < 0.5:
            pen = None
        if lines and (filled or pen):
            self._vectors.graphics.append(Graphic(lines, filled, pen, role))

    def _span(self, span: Element, layout: TextLayout, style: Style, depth: int) -> None:
        layout.move(span.attrib)
        layout.write(span.text, style)
        for element in span:
            tag = element.tag.removeprefix(_SVG)
            if tag in ("tspan", "a") and depth < _DEEPEST:
                self._span(element, layout, self._styles.style(tag, element.attrib, style), depth + 1)
            elif tag not in _WITHOUT_INK:
                self._leave_out(f"the SVG element <{tag.rpartition('}')[2][:30]}> in a text")
            layout.write(element.tail, style)


def _first_number(text: str) -> int:
    first = text.partition(" ")[0]
    return int(first) if first.isdecimal() and len(first) < 10 else 0


def _is_drawable(matrix: Matrix, units_per_em: int) -> bool:
    a, b, c, d, x, y = matrix
    return max(abs(a), abs(b), abs(c), abs(d)) * units_per_em <= LARGEST_EM and abs(x) + abs(y) < FARTHEST


def _staff_span(staff: Element, matrix: Matrix) -> StaffSpan | None:
    lines = staff.findall(f"{_SVG}path")
    ends = [numbers(line.get("d", "")) for line in lines[:1] + lines[-1:]]
    heights = [nearest(matrix.point(*line[:2])[1]) for line in ends if len(line) == 4]
    return StaffSpan(min(heights), max(heights)) if heights else None


@lru_cache(maxsize=256)
def _pen(scale: float, stroke_width: str, cap: str, join: str, dashes: str) -> Pen | None:
    width = length(stroke_width) * scale
    if width > limits.SPAN_LENGTH:
        raise ValueError("a line that is wider than the page")
    pattern = () if dashes == "none" else tuple(min(abs(dash) * scale, FARTHEST) for dash in numbers(dashes))
    return Pen(width, cap, join, pattern) if width > 0 else None


def _on_the_grid(staff: Element, matrix: Matrix) -> Matrix:
    """Move a staff by less than a dot, so that its lines cover whole dots and its notes sit alike on every staff."""
    line = staff.find(f"{_SVG}path")
    if line is None or len(ends := numbers(line.get("d", ""))) != 4:
        return matrix
    edge = matrix.point(*ends[:2])[1] - weight(length(line.get("stroke-width", "1")) * matrix.scale) / 2
    return matrix._replace(y=matrix.y + nearest(edge) - edge)
