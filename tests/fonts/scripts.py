"""For tests of scripts that come from the machine's fonts."""

import os

import pytest

from pclprint.fonts.shaping import shaped


def needs_font(letters):
    """CI installs fonts-noto-core and fonts-noto-cjk, so there a lack is a failure."""
    if missing := shaped(letters, "roman").missing:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no installed font has {missing}")
