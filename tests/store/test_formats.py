"""A run stored by any release stays readable.

`format-N` is a whole store, written in that format from synthetic rates and the example portfolio. Never edit or
regenerate one: a new format gets a new folder. Figures are not recomputed, since a later release may improve them.
"""

import hashlib
import io
import zipfile
from datetime import date
from pathlib import Path

import pytest

from curvecast.orsa import key_figures
from curvecast.schemas import RunConfig
from curvecast.store import FORMAT_VERSION, list_runs, open_run

HERE = Path(__file__).parent
VERSIONS = range(1, FORMAT_VERSION + 1)


@pytest.fixture(params=VERSIONS, ids="format-{}".format)
def store(request):
    return HERE / f"format-{request.param}"


@pytest.fixture
def run(store):
    (only,) = list_runs(store)
    return only


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def test_every_format_has_a_stored_run():
    found = {
        store.name: [run.manifest["format_version"] for run in list_runs(store)] for store in HERE.glob("format-*")
    }
    assert found == {f"format-{version}": [version] for version in VERSIONS}


def test_it_is_found_by_its_folder_and_by_name_and_date(store, run):
    name, as_of, run_id = (run.manifest[key] for key in ("name", "as_of", "run_id"))
    assert open_run(store / name / as_of / run_id).manifest == run.manifest
    assert open_run(store / name / as_of).manifest == run.manifest
    assert [found.location for found in list_runs(store, name, date.fromisoformat(as_of))] == [run.location]


def test_every_output_matches_its_hash_and_can_be_read(run):
    outputs = run.manifest["outputs"]
    assert {path: sha256(run.file(path)) for path in outputs} == outputs
    assert {f"tables/{name}.parquet" for name in run.tables} == outputs.keys() - {"report.html", "results.xlsx"}
    assert all(len(table.columns) for table in run.tables.values())
    assert "</html>" in run.file("report.html").decode()
    assert "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(run.file("results.xlsx"))).namelist()


def test_every_input_is_archived(run):
    listed = {(entry["role"], entry["name"], entry["sha256"]) for entry in run.manifest["inputs"]}
    read = {(role, name, sha256(content)) for role in ("market", "portfolio") for name, content in run.inputs(role)}
    assert read == listed
    assert len(read) == 2


def test_its_configuration_is_still_valid(run):
    config = RunConfig.model_validate(run.manifest["config"])
    assert (config.name, str(config.as_of)) == (run.manifest["name"], run.manifest["as_of"])


def test_its_key_figures_can_be_read(run):
    figures = key_figures(run)
    assert figures["own_funds"] == pytest.approx(figures["assets"] - figures["liabilities"])
    assert figures["value_at_risk_12m"] > 0
