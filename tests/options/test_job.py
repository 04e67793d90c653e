import pytest

from pclprint.errors import OptionError
from pclprint.options import JobOptions


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("copies", value) for value in (0, 1000, True, 1.0, "2")),
        *(("pages", value) for value in ("0", "3-1", "-", "1,,2", "one", "\u0661", 1)),
        *(("notesize", value) for value in (3, 43)),
        ("media", "b9"),
        ("sides", "both"),
        ("tray", "top"),
        ("offset_x", 601),
        ("part", 2),
    ],
)
def test_a_wrong_value_is_refused_by_name(name, value):
    with pytest.raises(OptionError, match=f"^{name} must"):
        JobOptions(**{name: value})
