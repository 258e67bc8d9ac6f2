"""`verify` on a run that an earlier release stored."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from curvecast.cli._audit import verify
from curvecast.errors import CurvecastError, InputError
from curvecast.orsa import _upgrade
from curvecast.store import is_from_this_release, list_runs, write_run

STORE = Path(__file__).parent / "format-1"
(OLD,) = list_runs(STORE)


def test_releases_of_one_version_number_are_told_apart(tmp_path):
    new = write_run(str(tmp_path), "new", date(2025, 12, 31), config={"seed": 0}, inputs={}, tables={}, files={})
    assert is_from_this_release(new)
    assert not is_from_this_release(OLD)


def test_an_earlier_run_is_recomputed_and_passes(capsys):
    verify(OLD.location)
    said = " ".join(capsys.readouterr().err.split())
    assert "The hashes hold" in said
    assert "own_funds_backtest" in said.partition("New tables:")[2]


def test_a_changed_figure_is_named_old_and_new(monkeypatch, capsys):
    fresh = OLD.tables | {"stresses": OLD.tables["stresses"].assign(loss=5.0)}
    monkeypatch.setattr(_upgrade, "recompute", lambda *_: fresh)
    verify(OLD.location)
    said = " ".join(capsys.readouterr().err.split())
    assert f"worst stress: {OLD.tables['stresses']['loss'].max():,.2f} as stored, 5.00 today" in said
    assert said.count("as stored,") == 1
    assert "Changed tables: stresses." in said


def test_refused_inputs_are_explained(monkeypatch):
    def refuse(*_):
        raise InputError("portfolio.csv: another currency.")

    monkeypatch.setattr(_upgrade, "recompute", refuse)
    assert _upgrade.review_run(OLD).refusal == "portfolio.csv: another currency."


def test_a_damaged_input_still_fails(tmp_path):
    store = shutil.copytree(STORE, tmp_path / "store")
    next((store / "_inputs").iterdir()).write_text("changed")
    with pytest.raises(CurvecastError, match="has changed since it was stored"):
        verify(list_runs(store)[0].location)
