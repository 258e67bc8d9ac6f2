import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import Phase, settings

os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "DO_NOT_TRACK"), "1")
# Tests never use the developer's own Prefect profile or server.
for name in [name for name in os.environ if name.startswith("PREFECT_")]:
    del os.environ[name]
_HOME = tempfile.TemporaryDirectory(prefix="curvecast-tests-")
os.environ["PREFECT_HOME"] = _HOME.name

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50, database=None, phases=[Phase.explicit, Phase.generate]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real rate files. Its sibling `reference` holds the quotes behind EIOPA's curves."""
    folder = os.environ.get("CURVECAST_DATA")
    if not folder:
        pytest.skip("CURVECAST_DATA does not name the folder of real rate files")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def server():
    """One Prefect server on loopback for the flows that tests run in this process."""
    from curvecast.flows import prefect_server

    with prefect_server() as address:
        yield address
