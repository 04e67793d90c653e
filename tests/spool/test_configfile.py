import random
import re

import pytest

from pclprint.errors import OptionError
from pclprint.options import JobOptions
from pclprint.spool.config import Config, PrinterConfig
from pclprint.spool.configfile import read_config
from tests.support import ROOT

TEXT = """spool = "queue"
default_printer = "b"
keep_days = 0.5

[printers.a]
device = "usb://"

[printers.b]
device = "socket://192.0.2.1"
location = "Salle de répétition"
media = "a4"
offset_x = -12

[server]
anything = 1
"""


def read(tmp_path, data):
    path = tmp_path / "pclprint.toml"
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return read_config(path)


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(codec) for codec in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp437")),
        *(TEXT.replace("\n", ending) for ending in ("\r\n", "\r", "  \n\n")),
        TEXT + "\x1a",
        TEXT.rstrip(),
    ],
    ids=range(11),
)
def test_it_reads_alike_however_it_was_saved(tmp_path, data):
    first = PrinterConfig("b", "socket://192.0.2.1", JobOptions(media="a4", offset_x=-12), "", "Salle de répétition")
    printers = (first, PrinterConfig("a", "usb://"))
    expected = Config(spool=tmp_path / "queue", printers=printers, keep_days=0.5, server={"anything": 1})
    assert read(tmp_path, data) == expected


def test_an_empty_file_gives_the_defaults(tmp_path):
    assert read(tmp_path, "") == Config()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("keep_day = 3", "unknown key keep_day; did you mean keep_days?"),
        ("keep_days = -1", "keep_days must be a number from 0"),
        ("keep_days = nan", "keep_days must be"),
        ("settle_seconds = true", "settle_seconds must be"),
        ("convert_megabytes = 300.5", "convert_megabytes must be a whole number"),
        ("allow_pcl = 'yes'", "allow_pcl must be true or false"),
        ("spool = 3", "spool must be text"),
        ("spool = ''", "spool must be the path"),
        ("server = 3", "server must be a table"),
        ("device = 'usb://'", "unknown key device; it belongs in a [printers.NAME] table"),
        ("default_printer = 'x'", "default_printer must be one of default"),
        ("[[printers]]", "printers must be a table"),
        ("[printer.a]", "did you mean printers?"),
        ("[printers]\ndevice = 'usb://'", "printers.device must be a table"),
        ("[printers.a]", "printers.a.device is missing"),
        ("[printers.'../a']", "printers.../a: a printer's name"),
        ("[printers.a]\ndevice = 'lpd://x'", "printers.a.device: device 'lpd://x'"),
        ("[printers.a]\ndevice = 'usb://'\nmedia = 'a9'", "printers.a.media: media must be one of"),
        ("[printers.a]\ndevice = 'usb://'\nprofile = 'x'", "printers.a.profile: there is no printer profile"),
        ("[printers.a]\ndevice = 'usb://'\nkeep_days = 1", "printers.a.keep_days; it belongs at the top"),
        ("[printers.a]\ndevice = 'usb://'\n[printers.A]\ndevice = 'usb://'", "only in case"),
        ("\n\nspool = queue", "not valid TOML: Invalid value (at line 3"),
        pytest.param("a = " + "[" * 5000, "nested", id="deep"),
    ],
)
def test_a_mistake_names_its_key(tmp_path, text, words):
    with pytest.raises(OptionError, match=f"pclprint.toml: .*{re.escape(words)}"):
        read(tmp_path, text)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(OptionError, match=r"absent\.toml: No such file"):
        read_config(tmp_path / "absent.toml")


def test_the_example_is_valid_with_every_line_uncommented(tmp_path):
    example = (ROOT / "systemd/pclprint.toml").read_text()
    assert [printer.name for printer in read(tmp_path, example).printers] == ["office"]
    full = read(tmp_path, re.sub(r"(?m)^#(?=\S)", "", example))
    assert [printer.name for printer in full.printers] == ["office", "library", "old"]
    assert (full.keep_days, full.settle_seconds) == (Config.keep_days, Config.settle_seconds)


def damaged(chance):
    values = [
        "1",
        "-1",
        "1e400",
        "true",
        "''",
        "'~x'",
        "[]",
        "[1]",
        "{}",
        "{a=1}",
        "1979-05-27",
        '"\\u0000"',
        "9" * 5000,
    ]
    lines = TEXT.splitlines()
    for _ in range(chance.randint(1, 3)):
        index = chance.randrange(len(lines))
        key, _, value = lines[index].partition(" = ")
        other = chance.choice([*vars(Config()), *vars(JobOptions()), "device", "description"])
        lines[index] = chance.choice(
            [f"{key} = {chance.choice(values)}", f"{other} = {chance.choice([value, *values])}"]
        )
    data = bytearray("\n".join(lines).encode())
    if chance.random() < 0.3:
        data[chance.randrange(len(data))] = chance.randrange(256)
    return bytes(data)


def test_damage_raises_only_our_own_error(tmp_path):
    chance, refused = random.Random(1), 0
    for _ in range(500):
        try:
            read(tmp_path, damaged(chance))
        except OptionError:
            refused += 1
    assert 250 < refused < 500
