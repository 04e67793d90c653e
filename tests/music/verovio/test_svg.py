"""SVG to marks, on pages written by hand. At notesize 18 a dot is ten units."""

from xml.etree.ElementTree import fromstring

import pytest

from pclprint.music.verovio.drawing import SystemDrawer
from pclprint.music.verovio.page import Frame
from pclprint.sheet import Rule
from tests.support import paint


def drawn(body, scale=1):
    page = fromstring(
        '<svg xmlns="http://www.w3.org/2000/svg" id="p"><style>#p path, #p rect {stroke:currentColor}'
        f'#p g.placeholder {{visibility:hidden}}</style><svg viewBox="0 0 10000 10000">{body}</svg></svg>'
    )
    block, faults = SystemDrawer(scale).draw(page, Frame(0, 0, 1000, 1000, 18))
    return block.marks, faults


def test_a_lines_weight_does_not_depend_on_where_it_falls():
    sheet, _ = drawn("".join(f'<path d="M0 {y} L500 {y}" stroke-width="15"/>' for y in range(100, 1200, 101)))
    assert [(rule.width, rule.height) for rule in sheet.rules] == [(50, 2)] * 11


def test_lines_that_continue_each_other_are_one_rule():
    sheet, _ = drawn('<path d="M100 100 L503 100" stroke-width="20"/><path d="M503 100 L900 100" stroke-width="20"/>')
    assert sheet[:2] == ([], [Rule(10, 9, 80, 2)])


def test_dashes_are_equal():
    sheet, _ = drawn('<path d="M0 100 L1030 100" stroke-width="20" stroke-dasharray="64 43"/>')
    assert [rule.width for rule in sheet.rules] == [6] * 10


def test_a_sloping_beam_is_equally_thick_all_along():
    sheet, _ = drawn('<g class="beam"><polygon points="103,207 1103,112 1103,202 103,297"/></g>')
    picture = paint(sheet, (120, 40))
    assert [picture.crop((x, 0, x + 1, 40)).histogram()[0] for x in range(9, 111)] == [0, *[9] * 100, 0]


def test_curves_share_a_shape_only_when_they_are_within_a_dot():
    path = '<path d="M0,0 C200,-200 800,-200 {},0 C800,-150 200,-150 0,0"/>'
    slur = '<g class="slur" transform="translate(3, {})">' + path + "</g>"
    sheet, _ = drawn(slur.format(500, 1000) + slur.format(1003, 1012) + slur.format(1500, 1040))
    first, second, third = (stamp.shape for stamp in sheet.stamps)
    assert first is second is not third


@pytest.mark.parametrize(
    "attributes",
    [
        'class="placeholder"',
        'visibility="hidden"',
        'opacity="0.0"',
        'style="display:none"',
        'fill="#FFF" color="white"',
    ],
)
def test_what_would_not_show_is_not_printed(attributes):
    body = '<rect width="99" height="99"/><text y="500" font-size="400px">a</text>'
    assert drawn(f"<g {attributes}>{body}</g>")[0][:2] == ([], [])
    assert all(drawn(f'<g fill="yellow">{body}</g>')[0][:2])


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ('<image href="a.png"/>', "<image>"),
        ("<foreignObject/>", "<foreignObject>"),
        ("<text><textPath>a</textPath></text>", "<textPath>"),
        ('<use href="#nothing"/>', "<use>"),
        ('<rect width="9" height="9" clip-path="url(#a)"/>', "clip-path"),
        ('<rect width="50%" height="9"/>', "50%"),
        ('<path d="M0 0 C1"/>', "damaged path"),
        ('<path d="M0 0 L9 1e9"/>', "far off"),
        ('<g transform="scale(1e999)"><rect width="9" height="9"/></g>', "far off"),
        ('<text font-size="1e9">a</text>', "too large"),
        ("<g>" * 200 + "</g>" * 200, "nested"),
    ],
)
def test_what_is_not_handled_is_reported(body, named):
    (report,) = drawn(body)[1]
    assert named in report.message


def test_each_style_of_text_has_its_own_letters():
    styles = ["", 'font-style="italic"', 'font-weight="bold"', 'style="font-weight:bold;font-style:italic"']
    sheet, _ = drawn("".join(f'<text y="500" font-size="400px" {style}>a</text>' for style in [*styles, ""]))
    assert (len(sheet.stamps), len({stamp.shape for stamp in sheet.stamps})) == (5, 4)


def test_musical_signs_in_text_come_from_the_music_font():
    sheet, faults = drawn('<text y="500" font-size="400px">♭♮♯𝄫𝄪♩𝄋𝄌𝄐‿\ue047</text>')
    assert faults == []
    assert sum(bool(stamp.shape.width) for stamp in sheet.stamps) == 11
