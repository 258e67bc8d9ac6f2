"""A store that does not answer, and one with a damaged run."""

import json
import shutil
from datetime import date
from pathlib import Path

import fsspec
import pytest
from helpers import cli, free_port, write_config

from curvecast.errors import CurvecastError, InputError, UnavailableError
from curvecast.store import FileCache, check_store, latest_run, list_runs, open_run, refuse_stored_run, write_run

DAY = date(2006, 12, 31)


def store_a_run(store):
    return write_run(store, "orsa", DAY, config={"seed": 0}, inputs={}, tables={}, files={"report.html": b"page"})


@pytest.fixture
def s3(monkeypatch):
    """An S3 mock on loopback, with one bucket."""
    from moto.server import ThreadedMotoServer

    port = free_port()
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    options = {"endpoint_url": f"http://127.0.0.1:{port}", "key": "test", "secret": "test"}
    options["config_kwargs"] = {"retries": {"total_max_attempts": 1}}
    monkeypatch.setitem(fsspec.config.conf, "s3", options)
    moto = ThreadedMotoServer("127.0.0.1", port, verbose=False)
    moto.start()
    try:
        fsspec.filesystem("s3").call_s3("create_bucket", Bucket="outage")
        yield moto
    finally:
        moto.stop()


def test_an_s3_outage_is_one_message_and_for_a_cache_a_warning(s3, monkeypatch, tmp_path):
    warnings = []
    monkeypatch.setattr("curvecast.store._cache._log.warning", lambda text, *values: warnings.append(text % values))
    run = store_a_run("s3://outage/runs")
    cache = FileCache("s3://outage/cache")
    cache.put("key", b"kept")
    assert cache.get("key") == b"kept"
    assert [found.location for found in list_runs("s3://outage/runs")] == [run.location]
    with pytest.raises(InputError, match="lies in the stored run"):
        refuse_stored_run(f"{run.location}/tables/new")
    refused = cli("run", write_config(tmp_path), "--store", "s3://key:hunter2@outage/runs")
    assert refused.status == 2 and "AWS_ACCESS_KEY_ID" in refused.err and "hunter2" not in refused.err

    s3.stop()
    for attempt in (
        lambda: run.file("report.html"),
        lambda: open_run(run.location),
        lambda: list_runs("s3://outage"),
        lambda: check_store("s3://outage/runs"),
        lambda: store_a_run("s3://outage/runs"),
    ):
        with pytest.raises(UnavailableError, match="the store cannot be reached"):
            attempt()
    for unreachable in (cache, FileCache("s3://outage/cache")):
        assert unreachable.get("key") is None
        unreachable.put("key", b"lost")
    assert ["goes on without its cache" in warning for warning in warnings] == [True, True]


@pytest.mark.parametrize("damage", [lambda text: text[:100], lambda text: json.dumps(json.loads(text) | {"name": 1})])
@pytest.mark.parametrize("year", [2020, 2099])
def test_a_damaged_manifest_is_named_and_hides_no_other_run(tmp_path, damage, year):
    store = shutil.copytree(Path(__file__).parent / "format-1", tmp_path / "store")
    (good,) = list_runs(store)
    month = Path(good.location).parent
    bad = shutil.copytree(good.location, month / f"{year}0101T000000Z-00000000") / "manifest.json"
    bad.write_text(damage(bad.read_text()))

    listed = cli("runs", store)
    assert list(listed.table["location"]) == [good.location] == [run.location for run in list_runs(store, "orsa", DAY)]
    assert f"{bad}: it is damaged" in listed.err
    assert ("may not be its month's latest" in listed.err) == (year == 2099)
    assert open_run(good.location).manifest == good.manifest
    assert (latest_run(store, "orsa", DAY) is None) == (year == 2099)
    if year == 2020:
        assert open_run(month).location == good.location
    else:
        with pytest.raises(CurvecastError, match="It may be the month's latest"):
            open_run(month)
