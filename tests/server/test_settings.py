import re

import pytest

from pclprint.errors import OptionError
from pclprint.server.settings import Settings, read_settings


def test_nothing_listens_unless_asked():
    assert read_settings({}) == Settings(http=None, raw=None, allow=(), allow_pcl=False, dnssd=False)


@pytest.mark.parametrize(
    ("text", "address"),
    [
        ("0.0.0.0:631", "0.0.0.0:631"),
        ("[::1]:0", "[::1]:0"),
        ("print-room.example.org:80", "print-room.example.org:80"),
        (":8631", "127.0.0.1:8631"),
        (8631, "127.0.0.1:8631"),
    ],
)
def test_addresses(text, address):
    assert str(read_settings({"http": text}).http) == address


def test_flags_override_the_table():
    settings = read_settings({"http": "localhost:1", "raw": "localhost:2"}, http="localhost:3")
    assert (settings.http.port, settings.raw.port) == (3, 2)
    with pytest.raises(OptionError, match="--raw must be HOST:PORT"):
        read_settings({}, raw="localhost")


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("htpp", "localhost:1"),
        ("http", "localhost:65536"),
        ("http", True),
        ("raw", "::1:9100"),
        ("allow", "10.0.0.0/8"),
        ("allow", ["10.0.0.0/33"]),
        ("hosts", ["http://example.org"]),
        ("password", ""),
        ("password", 1234),
        ("password_file", "relative"),
        ("password_file", "/no/such/file"),
        ("allow_pcl", "yes"),
        ("dnssd", True),
        ("max_job_megabytes", 257),
        ("max_connections", 0),
        ("max_queued_jobs", True),
        ("idle_seconds", 1.5),
    ],
)
def test_a_mistake_names_its_key(key, value):
    with pytest.raises(OptionError, match=re.escape(f"server.{key}")):
        read_settings({key: value})


def test_the_password_may_be_in_a_file_and_is_never_shown(tmp_path):
    (tmp_path / "secret").write_text("crème\r\n", "utf-16")
    settings = read_settings({"password_file": str(tmp_path / "secret")})
    assert settings.password == "crème"
    assert "crème" not in repr(settings)
    with pytest.raises(OptionError, match="not both"):
        read_settings({"password_file": str(tmp_path / "secret"), "password": "x"})
