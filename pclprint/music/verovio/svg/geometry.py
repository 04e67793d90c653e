"""SVG's transforms and shapes, as matrices and flattened lines. What cannot be read raises ValueError."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from math import ceil, cos, hypot, radians, sin, sqrt, tan

from pclprint.fonts.outline import Outline, Point
from pclprint.music.verovio.vectors import Matrix

SHAPES = frozenset({"path", "polygon", "polyline", "line", "rect", "ellipse", "circle"})

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
# Most of a page takes these two forms, so they are read directly.
_GLYPH_PLACE = re.compile(r"translate\((-?\d+), (-?\d+)\) scale\((\d+\.?\d*), (\d+\.?\d*)\)")
_STRAIGHT_PATH = re.compile(r"M(-?\d+) (-?\d+) L(-?\d+) (-?\d+)")
_PLAIN_PATH = re.compile(r"(?:[MLCZ][-\d, ]*+)*+")
_OPERANDS = {"M": 2, "L": 2, "C": 6, "Z": 0}
_UNITS = {"": 1, "px": 1, "pt": 4 / 3, "pc": 16, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4}
_FLATNESS = 0.1
"""In dots: how far a chord may stray from its curve."""
_MOST_STEPS = 100

Segment = tuple[str, Sequence[Point]]


def numbers(text: str) -> list[float]:
    return [float(number) for number in _NUMBER.findall(text)]


def length(text: str) -> float:
    found = _NUMBER.match(text := text.strip())
    if not found or text[found.end() :] not in _UNITS:
        raise ValueError(f"the length {text[:20]!r}")
    return float(found[0]) * _UNITS[text[found.end() :]]


def transformed(matrix: Matrix, transform: str) -> Matrix:
    if found := _GLYPH_PLACE.fullmatch(transform):
        x, y, across, down = map(float, found.groups())
        return matrix.after(Matrix(across, 0, 0, down, x, y))
    return matrix.after(_matrix(transform))


@lru_cache(maxsize=64)
def _matrix(transform: str) -> Matrix:
    matrix = Matrix()
    for name, operands in re.findall(r"(\w+)\s*\(([^)]*)\)", transform):
        matrix = matrix.after(_step(name, numbers(operands)))
    return matrix


def _step(name: str, operands: list[float]) -> Matrix:
    match name, operands:
        case "translate", [x, *y]:
            return Matrix(x=x, y=y[0] if y else 0)
        case "scale", [x, *y]:
            return Matrix(a=x, d=y[0] if y else x)
        case "rotate", [angle]:
            return Matrix(cos(radians(angle)), sin(radians(angle)), -sin(radians(angle)), cos(radians(angle)))
        case "rotate", [angle, x, y]:
            return Matrix(x=x, y=y).after(_step(name, [angle])).after(Matrix(x=-x, y=-y))
        case "skewX", [angle]:
            return Matrix(c=tan(radians(angle)))
        case "skewY", [angle]:
            return Matrix(b=tan(radians(angle)))
        case "matrix", [_, _, _, _, _, _]:
            return Matrix(*operands)
    raise ValueError(f"the transform {name[:20]}")


def shape_lines(tag: str, attributes: Mapping[str, str], matrix: Matrix) -> Outline:
    """The lines of one of `SHAPES`."""
    if tag == "path":
        return path_lines(attributes.get("d", ""), matrix)

    def lengths(*names: str) -> list[float]:
        return [length(attributes.get(name, "0")) for name in names]

    if tag == "rect":
        radii = [length(attributes.get(one, attributes.get(other, "0"))) for one, other in (("rx", "ry"), ("ry", "rx"))]
        return _flattened(_box(*lengths("x", "y", "width", "height"), *radii), matrix)
    if tag in ("ellipse", "circle"):
        x, y, rx, ry = lengths("cx", "cy", *(("rx", "ry") if tag == "ellipse" else "rr"))
        return _flattened(_box(x - rx, y - ry, 2 * rx, 2 * ry, rx, ry), matrix)
    values = lengths("x1", "y1", "x2", "y2") if tag == "line" else numbers(attributes.get("points", ""))
    line = [matrix.point(x, y) for x, y in zip(values[::2], values[1::2], strict=False)]
    return [line + line[:1] if tag == "polygon" else line] if line else []


def _box(x: float, y: float, width: float, height: float, rx: float, ry: float) -> Iterator[Segment]:
    """A rectangle with corners that may be rounded, as far as to make an ellipse."""
    if width <= 0 or height <= 0:
        return
    right, bottom, rx, ry = x + width, y + height, min(rx, width / 2), min(ry, height / 2)
    if rx <= 0 or ry <= 0:
        yield from (("M", [(x, y)]), *(("L", [point]) for point in ((right, y), (right, bottom), (x, bottom))))
    else:
        pull = 4 * (sqrt(2) - 1) / 3
        yield "M", [(x + rx, y)]
        for start, (cx, cy), end in (
            ((right - rx, y), (right, y), (right, y + ry)),
            ((right, bottom - ry), (right, bottom), (right - rx, bottom)),
            ((x + rx, bottom), (x, bottom), (x, bottom - ry)),
            ((x, y + ry), (x, y), (x + rx, y)),
        ):
            yield "L", [start]
            yield "C", [*((px + pull * (cx - px), py + pull * (cy - py)) for px, py in (start, end)), end]
    yield "Z", []


def path_lines(path: str, matrix: Matrix) -> Outline:
    if found := _STRAIGHT_PATH.fullmatch(path):
        x0, y0, x1, y1 = map(float, found.groups())
        return [[matrix.point(x0, y0), matrix.point(x1, y1)]]
    return _flattened(_plain_segments(path) or _any_segments(path), matrix)


def _plain_segments(path: str) -> list[Segment]:
    """The few forms that nearly all of Verovio's paths take, which spares most jobs the import of fontTools."""
    segments: list[Segment] = []
    for command, operands in re.findall(r"([MLCZ])([^MLCZ]*)", path) if _PLAIN_PATH.fullmatch(path) else ():
        values = numbers(operands)
        if len(values) != _OPERANDS[command]:
            return []
        segments.append((command, list(zip(values[::2], values[1::2], strict=True))))
    return segments


def _any_segments(path: str) -> list[Segment]:
    from fontTools.pens.recordingPen import RecordingPen
    from fontTools.svgLib.path.parser import parse_path

    pen = RecordingPen()
    try:
        parse_path(path, pen)
    except (ValueError, LookupError, TypeError, ArithmeticError):
        raise ValueError("a damaged path") from None
    commands = {"moveTo": "M", "lineTo": "L", "curveTo": "C", "qCurveTo": "Q", "closePath": "Z"}
    return [(commands[name], points) for name, points in pen.value if name in commands]


def _flattened(segments: Iterator[Segment] | list[Segment], matrix: Matrix) -> Outline:
    lines: Outline = []
    for command, operands in segments:
        points = [matrix.point(x, y) for x, y in operands]
        if command == "M":
            lines.append(points)
        elif not lines:
            raise ValueError("a damaged path")
        elif command == "Z":
            lines[-1].append(lines[-1][0])
        elif command == "L":
            lines[-1] += points
        elif command == "Q":
            (x, y), ends = points[0], (lines[-1][-1], points[1])
            first, second = (((px + 2 * x) / 3, (py + 2 * y) / 3) for px, py in ends)
            lines[-1] += _curve(ends[0], first, second, ends[1])
        else:
            lines[-1] += _curve(lines[-1][-1], *points)
    return lines


def _curve(*points: Point) -> list[Point]:
    (x0, y0), (x1, y1), (x2, y2), (x3, y3) = points
    bend = max(hypot(x0 - 2 * x1 + x2, y0 - 2 * y1 + y2), hypot(x1 - 2 * x2 + x3, y1 - 2 * y2 + y3))
    steps = ceil(min(sqrt(round(0.75 * bend / _FLATNESS, 3)), _MOST_STEPS))
    line = []
    for step in range(1, steps):
        t = step / steps
        a, b, c, d = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
        line.append((a * x0 + b * x1 + c * x2 + d * x3, a * y0 + b * y1 + c * y2 + d * y3))
    return [*line, (x3, y3)]
