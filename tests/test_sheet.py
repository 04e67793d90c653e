from pclprint.sheet import BLANK, Stamp, bitmap, block, combine


def test_equal_pictures_are_one_shape_whatever_their_borders():
    shape = bitmap(-2, -1, 6, [0, 0b001100, 0b001000, 0])
    assert shape is bitmap(0, 0, 2, [0b11, 0b10])
    assert (shape.left, shape.top, shape.width, shape.height, shape.rows) == (0, 0, 2, 2, (0b11, 0b10))
    assert shape is not bitmap(1, 0, 2, [0b11, 0b10])


def test_no_ink_is_the_blank_shape():
    assert bitmap(3, 3, 8, [0, 0]) is block(0, 0, 0, 5) is block(0, 0, 5, 0) is combine([Stamp(1, 1, BLANK)]) is BLANK


def test_a_combined_shape_has_the_dots_of_its_parts():
    parts = [Stamp(0, 0, block(-1, 0, 2, 1)), Stamp(2, -1, block(0, 0, 1, 3))]
    whole = combine(parts)
    assert whole is combine(parts)
    assert (whole.left, whole.top, whole.rows) == (-1, -1, (0b0001, 0b1101, 0b0001))
