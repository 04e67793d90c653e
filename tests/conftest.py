import os

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def private_home(tmp_path_factory):
    """Tests neither read the user's profiles nor touch the user's cache."""
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(os.environ, "PCLPRINT_CACHE", str(home / "cache"))
        patch.setitem(os.environ, "XDG_CONFIG_HOME", str(home / "config"))
        patch.setitem(os.environ, "PAPERSIZE", "letter")
        patch.delenv("PCLPRINT_PROFILES", raising=False)
        yield
