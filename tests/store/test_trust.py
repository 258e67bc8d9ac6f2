"""A stored run is never written into, holds no secret, and cannot be edited without `verify` saying so."""

import hashlib
import json
import shutil
from datetime import date
from pathlib import Path

import pandas as pd
import pytest
from helpers import cli, write_config

from curvecast import orsa
from curvecast._secrets import hide_in_options, hide_in_text
from curvecast.errors import InputError
from curvecast.models import create_model
from curvecast.orsa import _audit, _publish, _upgrade
from curvecast.report import export_table, workbook
from curvecast.store import FileCache, open_run, refuse_stored_run, write_beside, write_run

SMALL = {"models": "random-walk", "backtest.own_funds": "off", "backtest.start": "2007-05-01"}
SECRETS = {
    "compute.cluster_options": {"job_script_prologue": ["login hunter2"], "cores": "2", "password": "12345678"},
    "market.addresses.ecb": "http://me:hunter2@127.0.0.1:1",
    "model_settings.fgd.learner_settings": {"api_token": "hunter2"},
}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    file = write_config(tmp_path_factory.mktemp("trust"))
    inputs = orsa.load_inputs(orsa.configure(file, SMALL | SECRETS))
    tables = orsa.run_tables(inputs)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("curvecast.orsa._publish.final_tables", lambda *_: tables)
        return file, orsa.publish_run(inputs, [])


@pytest.fixture
def run(original, tmp_path, monkeypatch):
    """A copy to edit. Its recomputation, which one test does in earnest, is the original's tables."""
    for module in (_audit, _upgrade):
        monkeypatch.setattr(module, "recompute", lambda *_: original[1].tables)
    store = shutil.copytree(original[0].parent / "runs", tmp_path / "runs")
    return Path(open_run(store / "orsa/2008-06-30").location)


def edit(run, files, **fields):
    """Replace outputs, or remove those given as None, and keep the manifest in step."""
    manifest = json.loads((run / "manifest.json").read_text()) | fields
    for path, content in files.items():
        if content is None:
            (run / path).unlink()
            del manifest["outputs"][path]
        else:
            (run / path).write_bytes(content)
            manifest["outputs"][path] = hashlib.sha256(content).hexdigest()
    (run / "manifest.json").write_text(json.dumps({key: value for key, value in manifest.items() if value is not None}))


def test_a_run_holds_no_secret_and_still_verifies(original):
    stored = original[1]
    texts = [json.dumps(stored.manifest), stored.file("report.html").decode(), stored.table("models").to_csv()]
    assert not [text for text in texts if "hunter2" in text or '"12345678"' in text]
    assert "api_token" in texts[0]
    shown = _publish._shown_settings(create_model("fgd", learner_settings={"api_token": "hunter2"}))
    assert json.loads(shown)["learner_settings"] == {"api_token": "(hidden)"}
    outcome = cli("verify", stored.location)
    assert set(outcome.table["outcome"]) == {"identical"}
    assert {"report.html", "results.xlsx"} < set(outcome.table["table"])
    assert "Not proved" in outcome.err


@pytest.mark.parametrize("source", [{}, {"source": "0" * 64}], ids=["this release", "another release"])
@pytest.mark.parametrize("what", ["stresses", "report", "workbook", "as_of"])
def test_an_edit_with_its_hash_is_caught(run, source, what):
    tables = open_run(run).tables
    if what == "stresses":
        edit(run, {"tables/stresses.parquet": None})
    elif what == "report":
        edit(run, {"report.html": (run / "report.html").read_bytes().replace(b"<strong>EUR ", b"<strong>EUR 1", 1)})
    elif what == "workbook":
        edit(run, {"results.xlsx": workbook(tables | {"risk": tables["risk"].assign(value_at_risk=1.0)})})
    else:
        edit(run, {}, as_of="2008-07-31")
    edit(run, {}, **source)
    outcome = cli("verify", run)
    assert outcome.status == 1
    assert {"workbook": "workbook" if source else "results.xlsx"}.get(what, what) in outcome.err.splitlines()[-1]


def test_a_removed_column_is_caught(run):
    edit(run, {"tables/risk.parquet": open_run(run).table("risk").drop(columns="expected_shortfall").to_parquet()})
    assert "risk came out otherwise" in cli("verify", run).err


def test_another_source_is_no_plain_success_and_none_is_a_fault(run):
    edit(run, {}, source="0" * 64)
    assert "NOT VERIFIED IN FULL" in cli("verify", run).err
    edit(run, {}, source=None)
    outcome = cli("verify", run)
    assert outcome.status == 1 and "lost the hash of the source" in outcome.err


def test_strict_fails_a_run_of_another_source(run):
    edit(run, {}, source="0" * 64)
    outcome = cli("verify", run, "--strict")
    assert outcome.status == 1 and "only the release that stored it" in outcome.err


def test_no_output_goes_into_a_stored_run(original, run, tmp_path):
    file = original[0]
    rates = [file.parent / "rates.csv", "--config", file]
    before = {path: path.read_bytes() for path in run.rglob("*") if path.is_file()}
    (tmp_path / "link").symlink_to(run / "tables")
    for command in (
        ["backtest", *rates, "--out", run],
        ["backtest", *rates, "--out", tmp_path / "link/new"],
        ["run", file, "--store", run / "inner"],
        ["run", file, "--store", run.parent, "--set", f"name={run.name}"],
        ["run", file, "--set", f"cache={run}/cache"],
        ["backfill", file, "--from", "2008-06", "--to", "2008-06", "--store", run],
        ["forecast", *rates, "--export", run / "tables/risk.parquet"],
        ["risk-neutral", *rates, "--export", run / "paths.csv"],
    ):
        outcome = cli(*command)
        assert outcome.status == 2 and "lies in the stored run" in outcome.err, command
        assert "Start Prefect" not in outcome.err
    for write in (
        lambda: write_beside(str(run), ".", {"report.html": b""}),
        lambda: write_run(str(run), "a", date(2020, 1, 31), config={"seed": 0}, inputs={}, tables={}, files={}),
        lambda: export_table([], run / "paths.csv"),
    ):
        with pytest.raises(InputError, match="lies in the stored run"):
            write()
    FileCache(str(run)).put("key", b"")
    assert {path: path.read_bytes() for path in run.rglob("*") if path.is_file()} == before


def test_a_name_that_starts_with_a_tilde_is_an_ordinary_place(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    export_table([pd.DataFrame({"rate": [0.02]})], "~paths.csv")
    assert pd.read_csv(tmp_path / "~paths.csv")["rate"].tolist() == [0.02]


def test_another_program_s_manifest_marks_no_run(tmp_path):
    (tmp_path / "manifest.json").write_text('{"name": "an app"}')
    assert refuse_stored_run(tmp_path / "out") is None


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("s3://key:se/c@ret@bucket/runs", "s3://(hidden)@bucket/runs"),
        ("at https://token@host/a?api_key=abc&id=1", "at https://(hidden)@host/a?api_key=(hidden)&id=1"),
        ("s3://bucket/a@b and tcp://host:8786", "s3://bucket/a@b and tcp://host:8786"),
    ],
)
def test_credentials_in_an_address_are_hidden(text, shown):
    assert hide_in_text(text) == shown == hide_in_text(shown)


def test_options_are_hidden_by_name_and_in_what_quotes_them():
    options = {"key_tenors": [2], "nested": {"clientSecret": "hunter2"}}
    assert hide_in_options(options) == {"key_tenors": [2], "nested": {"clientSecret": "(hidden)"}}
    assert hide_in_text("got 'hunter2'", options) == "got '(hidden)'"


def test_prefect_and_a_backfill_see_the_settings_without_secrets(original):
    from curvecast import flows

    config = orsa.configure(original[0], SMALL | SECRETS)
    assert "hunter2" not in json.dumps(flows.orsa.serialize_parameters({"config": config}))
    assert "hunter2" in str(config.model_dump())
    assert not orsa.month_row(date(2008, 6, 30), "skipped", config, original[1])["remark"]


def test_init_writes_into_no_stored_run(run):
    assert "lies in the stored run" in cli("init", run).err
