import os

import pytest
from matplotlib import font_manager

from cglab.plots import _chinese


@pytest.fixture(scope="session")
def chinese_font():
    if not _chinese.chinese_font():
        give_up = pytest.fail if os.environ.get("CGLAB_REQUIRE_FONT") else pytest.skip
        give_up(f"no Chinese font among {len(font_manager.fontManager.ttflist)}")
    _chinese.chinese_font.cache_clear()
