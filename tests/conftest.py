import os

import pytest
from hypothesis import settings

from controllers.cache import cache_folder

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _cache_outside_the_home(tmp_path_factory):
    """But for machine code, which takes too long to compile for each session."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NUMBA_CACHE_DIR", os.getenv("NUMBA_CACHE_DIR") or str(cache_folder()))
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield
