import pytest

from pclprint import limits
from pclprint.errors import DeviceError
from pclprint.transport.languages import Identity
from pclprint.transport.quirks import Quirks, quirks_of


@pytest.fixture
def own(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    (tmp_path / "pclprint").mkdir()
    return tmp_path / "pclprint/quirks.toml"


@pytest.mark.parametrize(
    ("model", "languages", "expected"),
    [
        ("", "", None),
        ("HP LaserJet 2200", "PJL,MLC,PCL,POSTSCRIPT", True),
        ("", "PCL5e", True),
        ("", "HP ENHANCED PCL5", True),
        ("", "PCL XL,PCLm", False),
        ("", "PCL3GUI", False),
        ("HP Laser", "MLC,PCL,PML,DW-PCL,DYN", False),
        ("HP DESKJET 930C", "MLC,PCL,PML", False),
        ("HP OfficeJet Pro 8740", "PCL5c,PCLXL,PCL3GUI,DW-PCL", True),
        ("HP LaserJet 1020", "ACL", False),
        ("HP LaserJet 1022nw", "ACL", True),
    ],
)
def test_which_printers_speak_pcl(model, languages, expected):
    assert Identity(model, tuple(filter(None, languages.split(",")))).speaks_pcl is expected


def test_a_vendors_entry_holds_for_all_its_models_unless_a_later_one_differs():
    assert quirks_of("", (0x0924, 0xABCD)) == Quirks(reattach=False)
    assert (quirks_of("", (0x04E8, 1)).soft_reset, quirks_of("", (0x04E8, 0x344F)).soft_reset) == (True, False)
    assert quirks_of("", (0x04F9, 0x000D)) == Quirks(one_way=True, reattach=False)


def test_a_user_can_add_and_overrule(own):
    own.write_text(
        '\ufeff[[quirk]]\r\nusb = "0x0924"\r\nreattach = true\r\n[[quirk]]\r\nmodel = "acme *"\r\nspeaks_pcl = true\r\n'
        '[[quirk]]\r\nusb = "1234:ABCD"\r\nmodel = "*One"\r\nrelease_delay = 2.5\r\n'
    )
    assert quirks_of("", (0x0924, 1)) == quirks_of("Two", (0x1234, 0xABCD)) == Quirks()
    assert quirks_of("Acme One", (0x1234, 0xABCD)) == Quirks(release_delay=2.5, speaks_pcl=True)
    assert Identity("ACME Laser", ("GDI",)).speaks_pcl


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[quirk]\nusb = '1234'", r"must start with \[\[quirk"),
        ("[[quirk]]\none_way = true", "entry 1 needs `usb` or `model`"),
        ("[[quirk]]\nusb = 0x1234", "as lsusb shows"),
        ("[[quirk]]\nusb = '1234'\nunidir = true", "unidir is no key; the keys are usb, model"),
        ("[[quirk]]\nusb = '1234'\nrelease_delay = 1e9", "from 0 to 60"),
        ("[[quirk]\n", "line 1"),
        pytest.param("#" * (limits.QUIRKS_BYTES + 1), "over the limit", id="long"),
    ],
)
def test_a_faulty_file_is_named_with_its_fault(own, text, cause):
    own.write_text(text)
    with pytest.raises(DeviceError, match=f"quirks.toml cannot be used: .*{cause}"):
        quirks_of("any")
