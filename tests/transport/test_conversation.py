"""PJL replies and what they add up to, without any link."""

import random
import re

import pytest

from pclprint.transport.conditions import WORDS, meaning
from pclprint.transport.device_id import DeviceId, read_device_id
from pclprint.transport.stream.conversation import Conversation
from pclprint.transport.stream.replies import LONGEST_REPLY, Reply, ReplyReader
from tests.support import damaged

REPLIES = [
    (b"@PJL ECHO abc 1\r\n\f", [Reply("ECHO", "ABC 1")]),
    (b"@PJL USTATUS PAGE\n3\n\f", [Reply("USTATUS", "PAGE", ("3",))]),
    (b'\x11@PJL  info\tid \r\n\x13"Laser"\r\n\0\f', [Reply("INFO", "ID", ('"Laser"',))]),
    (b"@PJL INFO STATUS\r\nCOD@PJL USTATUS PAGE\r\n1\r\n\f", [Reply("USTATUS", "PAGE", ("1",))]),
    (b'@PJL USTATUS JOB\r\nEND\r\nNAME="@PJL ECHO"\r\n\f', [Reply("USTATUS", "JOB", ("END", 'NAME="@PJL ECHO"'))]),
    (b"%%[ status: idle ]%%\r\n\f\f@PJL\r\n\f", []),
    (b"@PJL ECHO unfinished\r\n", []),
]


@pytest.mark.parametrize(("data", "replies"), REPLIES)
def test_replies_are_read_whole_and_byte_by_byte(data, replies):
    assert ReplyReader().feed(data) == replies
    reader = ReplyReader()
    assert [reply for byte in data for reply in reader.feed(bytes([byte]))] == replies


def test_an_endless_reply_takes_bounded_memory():
    reader = ReplyReader()
    for _ in range(10):
        reader.feed(b"x" * LONGEST_REPLY)
    assert len(reader._rest) == LONGEST_REPLY
    assert reader.feed(b"@PJL ECHO A\r\n\f") == [Reply("ECHO", "A")]


def said(*replies):
    return b"".join(f"@PJL {reply}\r\n\f".replace(" / ", "\r\n").encode() for reply in replies)


def answers_to(talk, code=10001):
    first, last = re.findall(r"@PJL (ECHO .*)\r", talk.greeting(for_job=True).decode())
    config = "INFO CONFIG / IN TRAYS [1 ENUMERATED] / \tTRAY1 / LANGUAGES [2 ENUMERATED] / \tPCL / \tPS / MEMORY=1"
    return said(first, f"INFO STATUS / CODE={code}", "INFO PAGECOUNT / 512", 'INFO ID / "LJ\x1b4"', config, last)


def in_a_job(code=10001, pages=4):
    talk = Conversation()
    talk.feed(answers_to(talk, code))
    talk.header("quartet", duplex=False)
    talk.pages_written, talk.footer_written = pages, True
    return talk


def test_the_greeting():
    talk = in_a_job()
    assert talk.greeted and talk.status()[1:7] == ("LJ\\x1b4", "idle", (), 10001, ("PCL", "PS"), 512)


def test_a_busy_printers_counter_is_not_taken():
    assert in_a_job(10023).counter is None


def test_replies_before_our_echo_were_meant_for_someone_else():
    talk = Conversation()
    talk.header("quartet", duplex=False)
    talk.pages_written, talk.footer_written = 4, True
    talk.feed(answers_to(Conversation(), 42000) + said("USTATUS PAGE / 1", 'USTATUS JOB / END / NAME="quartet"'))
    assert (talk.answers, talk.reported, talk.ended, talk.code) == (False, 0, False, None)


def test_start_is_not_the_end_and_no_page_is_confirmed_before_it_is_written():
    talk = in_a_job(pages=2)
    talk.feed(said('USTATUS JOB / START / NAME="quartet"', "USTATUS PAGE / 2", "USTATUS PAGE / 3"))
    assert (talk.reported, talk.ended) == (2, False)


def test_behind_another_job_only_our_own_name_ends_ours():
    talk = in_a_job(10023)
    talk.feed(said("USTATUS PAGE / 1", 'USTATUS JOB / END / NAME="quartet" / PAGES=1', "USTATUS PAGE / 4"))
    assert (talk.reported, talk.ended) == (0, False)
    name = re.search(r'NAME="(.*)"', talk.footer().decode())[1]
    talk.feed(said(f'USTATUS JOB / END / NAME="{name}" / PAGES=4'))
    assert (talk.ended, talk.pages_at_end) == (True, 4)


def test_the_code_is_read_and_the_display_is_not():
    talk = in_a_job()
    talk.feed(said('USTATUS DEVICE / CODE=10001 / DISPLAY="PAPER JAM CODE=42000"', "USTATUS DEVICE / CODE=25001"))
    assert talk.status().state == "idle"
    talk.feed(said('USTATUS DEVICE / CODE=41213 / DISPLAY="PRÊT"'))
    assert talk.status().conditions == ("media-empty",)


@pytest.mark.parametrize(
    ("code", "online", "expected"),
    [
        (10001, True, ("idle", "")),
        (10001, False, ("stopped", "offline")),
        (10023, True, ("processing", "")),
        (11204, True, ("idle", "media-low")),
        (10401, True, ("idle", "")),
        (10403, True, ("idle", "")),
        (10200, True, ("idle", "toner-low")),
        (10209, True, ("idle", "toner-low")),
        (15031, False, ("stopped", "output-area-full")),
        (20002, True, None),
        (20002, False, ("stopped", "other")),
        (62001, False, ("stopped", "other")),
        (62001, True, ("processing", "")),
        (62001, None, None),
        (30016, True, ("processing", "")),
        (35037, False, ("stopped", "other")),
        (40000, False, ("idle", "")),
        (40021, False, ("stopped", "door-open")),
        (41002, False, ("stopped", "media-empty")),
        (42104, False, ("stopped", "media-jam")),
        (44001, False, ("stopped", "media-jam")),
        (50005, False, ("stopped", "other")),
    ],
)
def test_status_codes(code, online, expected):
    found = meaning(code, online=online)
    assert (found and found[:2]) == expected


@pytest.mark.parametrize("order", ["big", "little"])
@pytest.mark.parametrize("padding", [b"", bytes(40)])
def test_a_device_id(order, padding):
    text = b"MANUFACTURER: HP ;COMMAND SET:PJL, PCL;MODEL:LaserJet 4;SN:7"
    expected = DeviceId("HP", "LaserJet 4", "7", ("PJL", "PCL"))
    assert read_device_id((len(text) + 2).to_bytes(2, order) + text + padding) == expected


def hear_damaged_replies(seed):
    rng, talk = random.Random(seed), Conversation()
    greeting = answers_to(talk, rng.choice([10001, 10023]))
    talk.feed(damaged(greeting, rng))
    talk.header("quartet", duplex=rng.random() < 0.5)
    talk.pages_written, talk.footer_written = rng.choice([None, 3]), rng.random() < 0.5
    reports = said(
        'USTATUS JOB / START / NAME="quartet"',
        "USTATUS PAGE / 1",
        'USTATUS DEVICE / CODE=41002 / DISPLAY="LOAD" / ONLINE=FALSE',
        "USTATUS PAGE / 2",
        'USTATUS JOB / END / NAME="quartet" / PAGES=2 / RESULT=OK',
    )
    data = damaged(damaged(reports, rng), rng)
    cut = rng.randrange(len(data) + 1)
    talk.feed(data[:cut])
    talk.feed(data[cut:])
    status = talk.status()
    assert (status.model + "".join(status.languages)).isprintable()
    assert all(name in WORDS for name in status.conditions)
    assert talk.pages_written is None or talk.reported <= 3
    assert "".join(read_device_id(damaged(b"\0\x1dMFG:HP;MDL:Laser;CMD:PJL,PCL;", rng))[:3]).isprintable()


def test_damaged_replies_raise_nothing():
    for seed in range(2000):
        hear_damaged_replies(seed)
