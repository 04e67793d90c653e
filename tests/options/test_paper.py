import pytest

from pclprint.errors import OptionError
from pclprint.options import JobOptions, local
from pclprint.options.paper import media_named


@pytest.mark.parametrize(
    ("text", "name", "size"),
    [
        ("a4", "a4", (2480, 3507)),
        ("297x210mm", "a4", (2480, 3507)),
        ("8.5 x 11in", "letter", (2550, 3300)),
        ("9x12in", "9x12in", (2700, 3600)),
        ("240x320mm", "240x320mm", (2834, 3779)),
        ("24x32cm", "240x320mm", (2834, 3779)),
        ("Custom.240x320mm", "240x320mm", (2834, 3779)),
        ("om_folio_210x330mm", "210x330mm", (2480, 3897)),
    ],
)
def test_a_paper_is_known_by_name_or_measures(text, name, size):
    assert media_named(text)[:3] == (name, *size)


@pytest.mark.parametrize("text", ["", "foolscap", "240x320", "2x11in", "8x20in", "0x0mm"])
def test_other_papers_are_refused(text):
    with pytest.raises(OptionError, match="media must"):
        media_named(text)


def test_a_booklet_on_a3_has_a4_pages():
    assert JobOptions(media="a3", booklet=True).page[1:3] == media_named("a4")[1:3]


@pytest.mark.parametrize(
    ("environment", "system_file", "expected"),
    [
        ({}, None, "letter"),
        ({"LANG": "C.UTF-8"}, None, "letter"),
        ({"LANG": "de_DE.UTF-8"}, None, "a4"),
        ({"LANG": "fr_CA"}, None, "letter"),
        ({"LANG": "en_US.UTF-8", "LC_PAPER": "en_GB.UTF-8"}, None, "a4"),
        ({"LANG": "en_US.UTF-8"}, "# the usual paper\nA4\n", "a4"),
        ({"LANG": "de_DE.UTF-8"}, "papyrus\n", "a4"),
        ({"PAPERSIZE": "legal"}, "a4\n", "legal"),
    ],
)
def test_the_machines_paper_is_its_setting_or_its_countrys(environment, system_file, expected, tmp_path, monkeypatch):
    for name in "PAPERSIZE", "PAPERCONF", "LANG", "LC_ALL", "LC_PAPER":
        monkeypatch.delenv(name, raising=False)
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(local, "SYSTEM_FILE", tmp_path / "papersize")
    if system_file:
        local.SYSTEM_FILE.write_text(system_file)
    assert local.local_media() == expected
    assert JobOptions().media == "letter"
