"""Sets, booklets, number-up, and the order of sides."""

import pytest
from PIL import Image

from pclprint import OptionError, render
from pclprint.errors import Code, InputError, ignore
from pclprint.job import convert as jobs
from pclprint.job.export import export
from pclprint.job.sides import sides
from pclprint.options import JobOptions
from tests.job.numbered import Numbered, numbered, sides_of_pages
from tests.pcl.printing import ghostpcl, same_dots
from tests.samples import pages, saved
from tests.support import paint

LONG = "two-sided-long-edge"


def marks(found):
    return [side.sheet.rules[0].width if side.sheet.rules else 0 for side in found]


def job(count, warn=ignore, **options):
    chosen = JobOptions(**options)
    return b"".join(jobs.streamed([Numbered(count, chosen)], chosen, "name", warn))


@pytest.mark.parametrize(
    ("count", "options", "expected"),
    [
        (3, {"copies": 2, "collate": False}, [1, 1, 2, 2, 3, 3]),
        (3, {"copies": 2, "collate": False, "sides": LONG}, [1, 2, 1, 2, 3, 0, 3]),
        (3, {"output_order": "reverse"}, [3, 2, 1]),
        (3, {"output_order": "reverse", "sides": LONG}, [3, 0, 1, 2]),
        (5, {"page_set": "odd"}, [1, 3, 5]),
        (5, {"page_set": "even"}, [2, 4]),
        (5, {"page_set": "even", "output_order": "reverse"}, [0, 4, 2]),
        (2, {"set": "viola=2,score,1=3"}, [1, 2, 101, 101, 101, 201, 202, 201, 202]),
        (1, {"set": "all", "sides": LONG}, [1, 0, 101, 0, 201, 202, 301, 302, 303]),
        (1, {"set": "all=2,score=0,viola=0,3=1"}, [101, 101, 301, 302, 303]),
        (2, {"set": "all", "pages": "2", "copies": 2}, [2, 202, 302] * 2),
    ],
)
def test_sides_come_in_order(count, options, expected):
    assert marks(sides_of_pages(count, **options)) == expected


def test_each_part_is_laid_out_once_however_long_and_however_many():
    options = JobOptions(set="score=2,viola=3", copies=2)
    document = Numbered(90, options)
    assert marks(sides([document], options, ignore)) == ([*range(1, 91)] * 2 + [201, 202] * 3) * 2
    assert document.drawn == [0, 2]


def test_an_error_in_the_last_part_gives_no_side():
    class Faulty(Numbered):
        def sheets(self):
            if self.options.part == "3":
                raise InputError("bad")
            return super().sheets()

    options = JobOptions(set="all")
    with pytest.raises(InputError):
        next(sides([Faulty(2, options)], options, ignore))


def test_a_duplex_copy_asks_for_a_new_sheet_and_sends_no_blank_side(tmp_path):
    options = JobOptions(copies=2, sides=LONG)
    prepared = jobs.prepare([saved(tmp_path / "three", pages(3))], options, tmp_path / "job", name="x")
    data, ends = prepared.path.read_bytes(), prepared.page_ends
    assert (len(ends), ends[2], prepared.blank_sides) == (7, ends[3], (4,))
    assert data[: ends[2]].endswith(b"\x1b&a1G")
    assert len(ghostpcl(data, tmp_path)) == 6


def halves(side, length):
    upright = side.transpose(Image.Transpose.ROTATE_270)
    return [upright.crop((left, 0, left + length // 2, upright.height)) for left in (0, length // 2)]


def folded(printed, length):
    """The pages as a reader meets them: the right half of the outer sheet's front, its back's left, and so inwards."""
    spreads = [halves(side, length) for side in printed]
    inwards = [spread[index % 2 == 0] for index, spread in enumerate(spreads)]
    return inwards + [spread[index % 2] for index, spread in reversed(list(enumerate(spreads)))]


@pytest.mark.parametrize("printer", ["virtual", "ghostpcl"])
@pytest.mark.parametrize("count", [1, 6, 8])
def test_a_folded_booklet_reads_in_order(count, printer, tmp_path):
    data = job(count, booklet=True, media="a3")
    assert b"\x1b&l2S" in data
    read = folded(render(data) if printer == "virtual" else ghostpcl(data, tmp_path), 4960)
    assert len(read) == count + -count % 4
    for number, page in enumerate(read, 1):
        assert same_dots(
            page, paint(numbered(number), (2480, 3507)) if number <= count else Image.new("1", page.size, 1)
        )


def test_each_part_of_a_set_is_a_booklet():
    found = sides_of_pages(5, set="score,3", booklet=True)
    halves = [sorted((rule.height for rule in side.sheet.rules), reverse=True) for side in found]
    assert halves == [[1], [2], [3], [5, 4], [301], [303, 302]]


def test_two_passes_print_the_fronts_then_the_backs_by_hand_last_first():
    found = sides_of_pages(5, manual_duplex=True)
    assert marks(found) == [1, 3, 5, 0, 4, 2]
    assert [side.by_hand for side in found] == [False] * 3 + [True] * 3
    data = job(5, manual_duplex=True)
    assert (data.count(b"\x1b&l2H"), len(render(data[: data.index(b"\x1b&l2H")], strict=False))) == (1, 3)


def test_without_a_duplex_unit_a_booklet_takes_two_passes(tmp_path, monkeypatch):
    saved(tmp_path / "simplex.toml", "duplex = false")
    monkeypatch.setenv("PCLPRINT_PROFILES", str(tmp_path))
    warnings = []
    passes, turned = render(job(8, warnings.append, booklet=True, profile="simplex")), render(job(8, booklet=True))
    backs = [side.transpose(Image.Transpose.ROTATE_180) for side in passes[:1:-1]]
    assert all(map(same_dots, [*passes[:2], *backs], [*turned[::2], *turned[1::2]]))
    assert [it.code for it in warnings] == [Code.PRINTER]


def test_a_landscape_page_lies_as_pcl_turns_it():
    (side,) = render(job(1, orientation="landscape"))
    assert same_dots(side, paint(numbered(1), (3300, 2550)).transpose(Image.Transpose.ROTATE_90))


@pytest.mark.parametrize(
    ("number_up", "orientation", "columns", "turns"),
    [
        (2, "portrait", 2, 1),
        (2, "landscape", 1, 0),
        (4, "portrait", 2, 0),
        (4, "landscape", 2, 1),
        (6, "portrait", 3, 1),
    ],
)
def test_number_up_reads_across_then_down(number_up, orientation, columns, turns):
    first, _ = sides_of_pages(number_up + 1, number_up=number_up, orientation=orientation)
    places = [(rule.x, -rule.y) if turns else (rule.y, rule.x) for rule in first.sheet.rules]
    assert (first.turns, places, len({down for down, _ in places})) == (turns, sorted(places), number_up // columns)


@pytest.mark.parametrize("options", [{"set": "all", "sides": LONG}, {"set": "all", "booklet": True}])
def test_resuming_inside_a_set_prints_the_rest(options, tmp_path):
    chosen = JobOptions(**options)
    whole, rest = (
        jobs.prepare_documents([Numbered(5, chosen)], chosen, tmp_path / f"{skip}", "x", ignore, skip)
        for skip in (0, 6)
    )
    tail = render(rest.path.read_bytes())
    assert len(rest.page_ends) == len(whole.page_ends) - 6
    assert all(map(same_dots, tail, render(whole.path.read_bytes())[-len(tail) :]))


def test_each_part_can_have_a_file(tmp_path):
    options = JobOptions(set="all=3")
    written = export([Numbered(4, options)], tmp_path / "%s.pcl", options, ignore)
    assert [it.stem for it in written] == ["score", "violin-1", "viola", "cello-bass"]
    assert [len(render(it.read_bytes())) for it in written] == [4, 1, 2, 3]


def test_what_the_printer_cannot_do_is_an_error():
    with pytest.raises(OptionError, match="laserjet3 printer cannot print at 600 dpi"):
        job(1, resolution=600, profile="laserjet3")
    with pytest.raises(OptionError, match="has trays 1 to 4, not 5"):
        job(1, tray="5")


def test_an_option_that_a_format_cannot_obey_is_not_passed_over(tmp_path):
    path, warnings = saved(tmp_path / "page", pages(1)), []
    list(jobs.pcl_chunks([path], JobOptions(part="2"), name="x", warn=warnings.append))
    assert [(it.code, it.message[:6]) for it in warnings] == [(Code.OPTION_IGNORED, "--part")]
    with pytest.raises(InputError, match="cannot be transposed"):
        list(jobs.pcl_chunks([path], JobOptions(transpose="M2"), name="x", warn=ignore))


@pytest.mark.parametrize("more", [{}, {"sides": "two-sided-long-edge"}, {"booklet": True}, {"copies": 2}])
def test_sides_given_early_are_the_same(more):
    options = JobOptions(set="score=2,viola=3,1=1", **more)
    early, late = (list(sides([Numbered(5, options)], options, ignore, early=it)) for it in (True, False))
    assert early == late
