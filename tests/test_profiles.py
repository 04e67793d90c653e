import pytest

from pclprint.errors import OptionError
from pclprint.profiles import load_profile, profile_names


@pytest.fixture
def own(tmp_path, monkeypatch):
    monkeypatch.setenv("PCLPRINT_PROFILES", str(tmp_path))
    return tmp_path / "mine.toml"


def test_a_user_adds_a_profile(own):
    own.write_text('description = "À moi"\r\npjl = false\r\nraster_modes = [0, 2]', encoding="utf-16")
    profile = load_profile("mine")
    assert (profile.description, profile.pjl, profile.raster_modes, profile.pcl_level) == ("À moi", False, (0, 2), 5)
    assert {"mine", "pcl5", "laserjet3", "laserjet2", "raster"} <= set(profile_names())


@pytest.mark.parametrize(
    "line", ["colour = true", "pjl = 1", "fonts = 1", 'font_memory = "1M"', "raster_modes = [2]", "description = 1"]
)
def test_a_mistake_names_its_key(line, own):
    own.write_text(line)
    with pytest.raises(OptionError, match=f"mine.toml: .*{line.split()[0]}"):
        load_profile("mine")


def test_a_name_is_never_a_path(own):
    own.write_text("")
    for name in (str(own.with_suffix("")), f"../{own.parent.name}/mine", "absent"):
        with pytest.raises(OptionError, match="choose from laserjet2"):
            load_profile(name)
