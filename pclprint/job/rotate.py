"""Turning a Sheet, dot for dot.

A landscape page is sent as an upright one with turned characters. That works on every printer, while only PCL 5 turns
a downloaded font itself, and pays for it with a second copy in its memory.
"""

from weakref import WeakKeyDictionary

from PIL import Image

from pclprint.sheet import BLANK, Rule, Shape, Sheet, Stamp, combine, unpacked

_turned: WeakKeyDictionary[Shape, Shape] = WeakKeyDictionary()


def turned_left(sheet: Sheet, width: int) -> Sheet:
    """A quarter turn anticlockwise, as PCL's landscape is, of a page so wide. Its words stay as they are read."""
    return sheet._replace(
        stamps=[Stamp(y, width - 1 - x, _shape(shape)) for x, y, shape in sheet.stamps],
        rules=[Rule(y, width - x - across, down, across) for x, y, across, down in sheet.rules],
    )


def _shape(shape: Shape) -> Shape:
    if shape is BLANK:
        return shape
    if (turned := _turned.get(shape)) is None:
        if shape.parts:
            turned = combine(Stamp(y, -x, _shape(part)) for x, y, part in shape.parts)
        else:
            image = Image.frombytes("1", (shape.width, shape.height), shape.packed())
            data = image.transpose(Image.Transpose.ROTATE_90).tobytes()
            turned = unpacked(shape.top, 1 - shape.left - shape.width, shape.height, data)
        if turned is not shape:  # or it would keep itself alive
            _turned[shape] = turned
    return turned
