"""A run of today has every table and column that a released run had: other people's sheets and scripts read them."""

from pathlib import Path

import pytest

from curvecast.orsa import load_inputs, run_tables
from curvecast.schemas import RunConfig
from curvecast.sources import SourceFile
from curvecast.store import list_runs

(RELEASED,) = list_runs(Path(__file__).parents[1] / "store" / "format-1")


@pytest.fixture(scope="module")
def fresh():
    """The stored run's own settings and files, computed by today's code."""
    config = RunConfig.model_validate(RELEASED.manifest["config"])
    files = {role: [SourceFile(*file) for file in RELEASED.inputs(role)] for role in ("market", "portfolio")}
    return run_tables(load_inputs(config, files))


def test_every_released_table_is_still_made(fresh):
    assert len(RELEASED.tables) > 30
    assert sorted(RELEASED.tables.keys() - fresh.keys()) == []


def test_every_released_column_is_still_there(fresh):
    lost = [
        f"{name}.{column}"
        for name, table in RELEASED.tables.items()
        for column in table.columns
        if column not in fresh.get(name, ())
    ]
    assert lost == []
