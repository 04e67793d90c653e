"""Systems, names, headings and pages."""

from itertools import pairwise

import pytest

from pclprint.errors import Code, LimitError
from pclprint.music.ifile import records as r
from pclprint.music.layout.names import short_name
from pclprint.options.paper import MEDIA
from tests.music.layout import measuring
from tests.music.layout.foreign import staves_of
from tests.music.layout.linear import TREBLE, bar, note, objects, pages_of, part, quarters, systems_of, words
from tests.support import fail

BREAK = "10000001 82"
HEADING = "@ LAYOUT: title Sonata\n@ LAYOUT: subtitle in D\n@ LAYOUT: composer Anon.\n"


def texts(page):
    return [it.text for it in page.records if type(it) is r.PageText]


def test_pages_have_their_header_title_and_numbers(tmp_path):
    first, second, *_ = pages_of(tmp_path, part([quarters()] * 300) + HEADING)
    assert texts(first) == ["Sonata", "in D", "Violin", "Anon."]
    assert texts(second) == ["Sonata", "Violin", "2"]
    facts = ["Anon.", "Sonata", "in D", "Violin", "300 dots/inch", "14 dots per staff line", "2"]
    assert second.records[:7] == [r.Header(kind, text) for kind, text in enumerate(facts, 1)]


def test_bar_numbers_start_each_later_system_on_its_top_staff(tmp_path):
    bars = [quarters(), quarters(line=BREAK), quarters(line=BREAK), quarters(opening="@ LAYOUT: number 0")]
    systems = systems_of(tmp_path, part(bars), part(bars, "Viola"))
    assert [[words(it, 0), words(it, 1)] for it in systems] == [[["Violin"], ["Viola"]], [["3"], []], [[], []]]


def test_a_q_record_starts_a_page(tmp_path):
    pages = pages_of(tmp_path, part([quarters(), quarters(opening="Q"), quarters()]))
    assert [len(objects(staves_of([page])[0], "B")) for page in pages] == [1, 2]


def test_full_pages_end_level_and_the_last_is_not_stretched(tmp_path):
    *full, last = pages_of(tmp_path, *[part([quarters()] * 250)] * 3)
    bottoms = [staves_of([page])[-1][0].y + staves_of([page])[-1][0].height for page in full]
    assert len(full) > 1
    assert max(bottoms) - min(bottoms) <= 2
    assert min(bottoms) > 2850
    assert staves_of([last])[0][0].height < 400


def test_staves_make_way_for_ledger_notes_only_where_they_would_meet(tmp_path):
    def distance(upper, lower):
        pages = pages_of(tmp_path, part([bar(*map(note, upper))]), part([bar(*map(note, lower))]))
        assert not measuring.staves_that_touch(pages)
        return staves_of(pages)[0][1][1][0].y

    assert distance([28] * 4, [28] * 4) == distance([112, 28, 28, 28], [28, 28, 28, -21])
    assert distance([112, 28, 28, 28], [-21, 28, 28, 28]) > 112 + 21 + 50 + 7


def test_a_tempo_mark_is_printed_once_and_on_the_top_staff(tmp_path):
    allegro = part([quarters(opening="J D 5 100 -42 1 6913 0 0\nW 0 0 37 Allegro")], "")
    (system,) = systems_of(tmp_path, allegro, allegro)
    assert [words(system, 0), words(system, 1)] == [["Allegro"], []]


def test_tags_leave_staves_out_and_name_those_that_stay(tmp_path):
    def tagged(name, tags):
        return part([quarters(opening=tag, line=BREAK * (index % 2) or "1 82") for index, tag in enumerate(tags)], name)

    both = tagged("Violone", ["Y P 31 Vc./Cb.", "", "", "Y U 2", "Y U 0", ""])
    cello = tagged("Cello", ["Y U 1\nY P 31 Vc.", "", "", "Y U 0", "Y U 1", ""])
    systems = systems_of(tmp_path, both, cello, tagged("Organ", [""] * 6))
    assert [words(it)[:2] for it in systems] == [["Violone"], ["Vc.", "3"], ["Vc.", "Cb."]]
    assert [(system.staves, system.control) for system, _ in systems] == [(2, "[(..)]")] * 3


def test_a_resting_part_is_left_out_where_it_asks(tmp_path):
    horn = part([quarters(opening="@ LAYOUT: hide-rests 1", line=BREAK), bar(line=BREAK), quarters()], "Horn")
    assert [it.staves for it, _ in systems_of(tmp_path, horn, part([quarters()] * 3))] == [2, 1, 2]


def test_families_are_bracketed_and_singers_have_their_own_bar_lines(tmp_path):
    names = ["Oboe 1", "Oboe 2", "Fagotto", "Corno", "Violino I", "Violino II", "Viola", "Basso"]
    singers = [part([bar(note(beats=4, subs="T 0 1 ah * 0"))], name) for name in ("Soprano", "Basso")]
    piano = part([quarters()], "Piano", "L 140 0 14", [TREBLE])
    ((system, _),) = systems_of(tmp_path, *[part([quarters()], name) for name in names], *singers, piano)
    assert system.control == "[({..}.)](.)[({..}..)][(.)(.)]{(:)}"


def test_a_control_string_that_does_not_fit_is_reported(tmp_path):
    problems = []
    ((system, _),) = systems_of(tmp_path, part([quarters()]) + "@ LAYOUT: control [..]\n", warn=problems.append)
    assert system.control == "(.)"
    assert "does not fit" in problems[0].message


@pytest.mark.parametrize(
    ("name", "short"),
    [
        ("Violino concertante II", "Vl. conc. II"),
        ("Violino 1 concerto grosso", "Vl. gr. 1"),
        ("Flauti 1, 2", "Fl. 1, 2"),
        ("Trombone basso", "Tbn."),
        ("Violino piccolo", "Vl."),
        ("Viola", "Va."),
        ("Evangelista", "Evang."),
    ],
)
def test_short_names(name, short):
    assert short_name(name) == short


@pytest.mark.parametrize("media", MEDIA)
def test_long_texts_and_wild_notes_stay_on_every_paper(tmp_path, media):
    tempo = "J D 5 {x} -42 1 {node} 0 0\nW 0 0 37 " + "Allegro ma non troppo e molto cantabile " * 8
    bars = [bar(note(-140), note(210), note(subs="T -60 1 Himmelskoenigin _ 0"), note(before=tempo))] * 30
    heading = f"@ LAYOUT: title {'A very long title ' * 20}\n@ LAYOUT: composer {'x' * 300}\n"
    problems = []
    parts = part(bars, "Corno da tirarsi " * 6) + heading, part(bars)
    pages = pages_of(tmp_path, *parts, media=media, warn=problems.append)
    assert not measuring.outside_printable_area(pages, MEDIA[media], problems.append)
    assert not problems


def test_a_tall_score_gets_a_notesize_that_fits(tmp_path):
    parts = [part([quarters(84)] * 12)] * 30
    problems = []
    pages = pages_of(tmp_path, *parts, warn=problems.append)
    staves = [staff for staff, _ in staves_of(pages)[0][1]]
    assert 8 <= staves[0].notesize < 14
    assert all(below.y - above.y >= 8 * above.notesize for above, below in pairwise(staves))
    assert not measuring.outside_printable_area(pages, MEDIA["letter"], problems.append)
    assert not problems
    assert staves_of(pages_of(tmp_path, *parts, media="a3"))[0][1][0][0].notesize == 14


def test_a_size_that_gives_way_is_one_that_other_programs_know(tmp_path):
    large = part([quarters(42)], header="L 0 0 21", signs=["J C 13 5 42 35 6913 0 0"])
    assert systems_of(tmp_path, *[large] * 18)[0][1][0][0].notesize == 18


def test_text_is_written_in_escapes_where_there_are_any(tmp_path):
    sung = part([bar(note(beats=4, subs="T 0 1 schön * 0"))], "Flûte")
    (page,) = pages_of(tmp_path, sung + "@ LAYOUT: title Süße in C♯ Ω\n", sung)
    (system,) = staves_of([page])
    assert texts(page) == [r"S\u3\s2e in C\0, Ω"]
    assert words(system) == [r"Fl\u9te"]
    assert objects(system, "N")[0].subs[-1].text == r"sch\o3n"


def test_a_notesize_that_is_too_large_warns_and_then_is_refused(tmp_path):
    parts = [part([quarters()])] * 19
    problems = []
    pages = pages_of(tmp_path, *parts, notesize=21, warn=problems.append)
    assert "staves may touch" in problems[0].message
    assert not measuring.outside_printable_area(pages, MEDIA["letter"], problems.append)
    with pytest.raises(LimitError, match="taller than letter paper at notesize 30; use a smaller --notesize"):
        pages_of(tmp_path, *parts, notesize=30)


def test_a_long_title_and_a_long_name_are_printed_whole(tmp_path):
    title, name = " ".join(f"word{it}" for it in range(60)), "one//two//three//four//five//six"
    parts = part([quarters()], name) + f"@ LAYOUT: title {title}\n", part([quarters()])
    (page,) = pages_of(tmp_path, *parts, warn=fail)
    assert len(texts(page)) > 3
    assert " ".join(texts(page)) == title
    assert " ".join(words(staves_of([page])[0])) == name.replace("//", " ")


@pytest.mark.parametrize(("title", "name"), [("word " * 700, "Violin"), ("Study", "word " * 100)])
def test_what_is_too_long_even_in_small_type_is_reported(tmp_path, title, name):
    problems = []
    parts = part([quarters()], name) + f"@ LAYOUT: title {title}\n", part([quarters()])
    pages_of(tmp_path, *parts, warn=problems.append)
    assert [(it.code, 'left out from "word' in it.message) for it in problems] == [(Code.NOT_DRAWN, True)]


@pytest.mark.parametrize("hint", ["@ LAYOUT: title\xa0Study", "@ LAYOUT:\xa0title Study", "@\xa0LAYOUT: Title Study"])
def test_a_no_break_space_parts_a_hints_words(tmp_path, hint):
    assert texts(pages_of(tmp_path, f"{part([quarters()])}{hint}\n", warn=fail)[0])[0] == "Study"


@pytest.mark.parametrize("hint", ["ti\xa0tle Study", "titel Study", "spacing wide"])
def test_a_hint_that_cannot_be_read_is_reported_with_its_line(tmp_path, hint):
    problems, text = [], part([quarters()])
    pages_of(tmp_path, f"{text}@ LAYOUT: {hint}\n", warn=problems.append)
    assert [it.code for it in problems] == [Code.SUGGESTION_IGNORED]
    assert problems[0].line >= text.count("\n")


def test_a_hidden_staff_hands_on_its_tempo_and_stays_for_words_of_its_own(tmp_path):
    def resting(words):
        return bar(opening=f"J D {words}", line=BREAK)

    start = quarters(opening="@ LAYOUT: hide-rests 1", line=BREAK)
    rests = resting("5 100 -42 1 1 0 0\nW 0 0 37 Presto"), resting("0 100 -42 1 1 0 0\nW 0 0 31 muta in D")
    systems = systems_of(tmp_path, part([start, *rests], "Horn"), part([quarters()] * 3))
    assert [it.staves for it, _ in systems] == [2, 1, 2]
    assert "Presto" in words(systems[1])
    assert "muta in D" in words(systems[2])
