"""Small scores of every format, through the real PCL, beside the pictures of how they should look.

After a change that is meant to move ink, look at the pictures of the difference, then run `make golden`.
"""

from pathlib import Path

import pytest

from pclprint import JobOptions, to_pcl
from pclprint.fonts import MUSIC_CODES, music_glyph
from pclprint.formats.grouping import open_documents
from pclprint.music import codes, draw
from pclprint.music.draw.bars import STROKES
from pclprint.music.ifile import records as r
from pclprint.virtual.golden import GoldenPages
from tests.support import fail

SCORES, PICTURES = Path(__file__).with_name("scores"), Path(__file__).with_name("pictures")

pytestmark = pytest.mark.filterwarnings("error::pclprint.PclprintWarning")


@pytest.mark.parametrize("score", sorted(SCORES.iterdir()), ids=lambda path: path.name)
def test_a_score_looks_as_it_did(score, golden_pages):
    golden_pages(to_pcl(score), score.stem, folder=PICTURES)


def test_the_scores_have_every_kind_of_record_bar_line_and_glyph():
    documents = open_documents([*SCORES.glob("*.mpg"), *SCORES.glob("*.md2")], JobOptions(), fail)
    records = [record for document in documents for page in document.pages() for record in page.records]
    objects = [record for record in records if isinstance(record, r.Object)]
    subs = [sub for record in objects for sub in record.subs]
    kinds = {*r.Span.__args__, r.Glyph, r.Syllable, r.Words, r.PageText} - {r.LinearBeam, r.NullSpan}
    assert kinds - {*map(type, records + subs)} == set()
    assert {*STROKES} - {record.kind for record in records if isinstance(record, r.SystemBar)} == set()
    glyphs = {record.glyph for record in objects} | {sub.code for sub in subs if isinstance(sub, r.Glyph)}
    assert {code for code in MUSIC_CODES if music_glyph(code, 14).width} - glyphs == set()


def lowered(record, kind):
    """A record or a sub-object, one dot lower if it is of this kind."""
    match kind, record:
        case _, r.Object():
            return record._replace(subs=tuple(lowered(sub, kind) for sub in record.subs))
        case "slurs", r.Slur():
            return record._replace(shift_y=record.shift_y + 1)
        case "beams", r.Beam():
            return record._replace(stem=record.stem - 1)
        case ("ties", r.Tie()) | ("lyrics", r.Syllable()):
            return record._replace(dy=record.dy + 1)
        case "dynamics", r.Glyph() if record.code in codes.DYNAMIC_LETTERS.values():
            return record._replace(dy=record.dy + 1)
    return record


@pytest.mark.parametrize("kind", ["slurs", "ties", "beams", "dynamics", "lyrics"])
def test_moving_one_kind_of_mark_by_a_dot_fails(kind, monkeypatch, tmp_path):
    draft_pages = draw.draft_pages

    def draw_lowered(pages, *arguments, **keywords):
        moved = (page._replace(records=[lowered(record, kind) for record in page.records]) for page in pages)
        return draft_pages(moved, *arguments, **keywords)

    monkeypatch.setattr(draw, "draft_pages", draw_lowered)
    with pytest.raises(AssertionError):
        GoldenPages(PICTURES, "song", tmp_path, update=False)(to_pcl(SCORES / "song.md2"))
    assert (tmp_path / "song-1-difference.png").exists()
