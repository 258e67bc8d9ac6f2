import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real rate files. Its sibling `reference` holds the quotes behind EIOPA's curves."""
    folder = os.environ.get("CURVECAST_DATA")
    if not folder:
        pytest.skip("CURVECAST_DATA does not name the folder of real rate files")
    return Path(folder).resolve()
