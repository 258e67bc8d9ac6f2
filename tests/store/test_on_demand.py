"""Tables that are read when they are asked for."""

from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from curvecast.errors import CurvecastError
from curvecast.store import write_run
from curvecast.store._on_demand import TablesOnDemand


def test_only_the_table_that_is_asked_for_is_read_and_checked(tmp_path):
    written = {"sound": pd.DataFrame({"value": [1.0, 2.0]}), "damaged": pd.DataFrame({"value": [3.0]})}
    run = write_run(str(tmp_path), "orsa", date(2024, 1, 31), config={"seed": 1}, inputs={}, tables=written, files={})
    Path(run.location, "tables/damaged.parquet").write_bytes(b"")

    tables = TablesOnDemand(run)
    assert set(tables) == set(written)
    assert "damaged" in tables
    assert tables.get("absent") is None
    pd.testing.assert_frame_equal(tables["sound"], written["sound"])
    with pytest.raises(CurvecastError, match="damaged"):
        tables["damaged"]
