"""Outlines to dots."""

from pclprint.fonts.boxes import Box
from pclprint.fonts.fitting import fitted
from pclprint.fonts.outline import bounds, parse_path
from pclprint.fonts.raster import rasterise
from pclprint.sheet import block
from tests.fonts.dots import dots, pieces, runs


def test_relative_and_absolute_paths_agree():
    assert parse_path("m1 1 h4 v3 c0 1 -1 2 -2 2 s-2 -1 -2 -2z") == parse_path("M1 1 H5 V4 C5 5 4 6 3 6 S1 5 1 4 Z")
    assert bounds(parse_path("M1 1 H5 V4 C5 5 4 6 3 6 S1 5 1 4 Z")) == (1, 1, 5, 6)


def test_a_dot_is_inked_if_its_centre_is_inside():
    assert rasterise(parse_path("M0.6 -1.4 H4.4 V2.6 H0.6 Z")) is block(1, -1, 3, 4)


def test_a_contour_that_winds_back_is_a_hole():
    assert runs(rasterise(parse_path("M0 0 H9 V9 H0 Z M2 2 V7 H7 V2 Z")), 4) == [2, 2]


def test_a_hairline_between_centres_is_not_lost():
    assert rasterise(parse_path("M0.6 0 H0.9 V20 H0.6 Z")) is block(0, 0, 1, 20)
    assert pieces(dots(rasterise(parse_path("M0 0 L30 11 V11.4 L0 0.4 Z")))) == 1


def test_equal_strokes_get_equal_weights_in_any_box():
    outline = parse_path("M0 0 H13 V90 H0 Z M41 0 H54 V90 H41 Z M87 0 H100 V90 H87 Z")
    for width in range(7, 40):
        shape = rasterise(fitted(outline, Box(0, 0, width, 5), [(0, 13), (41, 54), (87, 100)]))
        assert shape.width == width
        assert runs(shape, 2) == [runs(shape, 2)[0]] * 3
