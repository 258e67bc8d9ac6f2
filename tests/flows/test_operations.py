"""Backfills, the audit commands, the schedule's rules and S3."""

import json
import shutil
import threading
from datetime import UTC, date, datetime
from pathlib import Path

import pandas as pd
import pytest
from helpers import assert_same_tables, cli, free_port, write_config

from curvecast import flows, tasks
from curvecast.errors import InputError
from curvecast.orsa import configure, load_inputs, run_tables, scheduled_month_end
from curvecast.schemas import ComputeSettings
from curvecast.store import list_runs, open_run


@pytest.fixture(scope="module", autouse=True)
def shared_cluster(server):
    with tasks.cluster(ComputeSettings(workers=1)):
        yield


@pytest.fixture(scope="module")
def filled(tmp_path_factory, shared_cluster):
    file = write_config(tmp_path_factory.mktemp("backfill"))
    return file, cli("backfill", file, "--from", "2008-05", "--to", "2008-07", "--concurrency", 2)


def test_a_backfill_goes_on_past_a_failed_month_and_skips_complete_ones(filled):
    file, outcome = filled
    assert outcome.status == 1 and "2008-07-31: failed" in outcome.err
    folder = file.parent / "runs/_backfills/orsa/2008-05_2008-07"
    assert list(pd.read_csv(folder / "summary.csv")["outcome"]) == ["done", "done", "failed"]
    assert "<svg" in (folder / "summary.html").read_text()
    again = cli("backfill", file, "--from", "2008-05", "--to", "2008-06", "--seed", 1).table
    assert list(again["outcome"]) == ["skipped"] * 2 and "other settings for seed" in again["remark"][0]


def test_a_backfilled_month_saw_nothing_later(filled, tmp_path):
    file = write_config(tmp_path)
    rates = tmp_path / "rates.csv"
    rates.write_text("".join(rates.read_text().splitlines(keepends=True)[:-1]))
    stored, fresh = open_run(filled[0].parent / "runs/orsa/2008-05-31").tables, run_tables(load_inputs(configure(file)))
    for name in stored.keys() - {"inputs"}:
        pd.testing.assert_frame_equal(stored[name], fresh[name], check_exact=True, check_dtype=False, obj=name)


def test_runs_diff_and_verify(filled, tmp_path):
    store = shutil.copytree(filled[0].parent / "runs", tmp_path / "moved")
    listed = cli("runs", store).table
    assert list(listed["as_of"]) == ["2008-05-31", "2008-06-30"]
    changes = cli("diff", *listed["location"]).table.set_index("item")
    assert changes.loc["as_of", "kind"] == "setting" and "input" not in set(changes["kind"])
    assert changes.query("kind == 'figure'").loc["own_funds", "change"] == pytest.approx(listed["own_funds"].diff()[1])
    run = Path(listed["location"][0])
    assert set(cli("verify", run).table["outcome"]) == {"identical"}
    manifest = json.loads((run / "manifest.json").read_text())
    manifest["config"]["seed"] = 7
    (run / "manifest.json").write_text(json.dumps(manifest))
    assert "came out otherwise" in cli("verify", run).err
    (run / "report.html").write_text("edited")
    outcome = cli("verify", run)
    assert outcome.status == 1 and "report.html has changed" in outcome.err


@pytest.mark.parametrize(
    ("moment", "zone", "day"),
    [
        ((2026, 3, 3, 6), "UTC", "2026-02-28"),
        ((2026, 3, 30, 23), "UTC", "2026-02-28"),
        ((2026, 3, 30, 23), "Europe/Berlin", "2026-03-31"),
        ((2026, 1, 1, 0), "UTC", "2025-12-31"),
    ],
)
def test_the_scheduled_time_decides_the_month(moment, zone, day):
    assert str(scheduled_month_end(datetime(*moment, tzinfo=UTC), zone)) == day


@pytest.fixture
def messages():
    """A real webhook block, which posts to a server on loopback."""
    from http.server import BaseHTTPRequestHandler, HTTPServer

    from prefect.blocks.notifications import CustomWebhookNotificationBlock

    received = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"])))["text"])
            self.send_response(200)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as listener:
        threading.Thread(target=listener.serve_forever, args=(0.01,), daemon=True).start()
        CustomWebhookNotificationBlock(
            name="risk", url=f"http://127.0.0.1:{listener.server_port}", json_data={"text": "{{subject}}: {{body}}"}
        ).save("risk", overwrite=True)
        yield received
        listener.shutdown()


def test_late_data_is_retried_and_failures_and_breaches_notify(tmp_path, messages):
    from curvecast.flows._deployments import monthly_deployment

    file = write_config(tmp_path, "schedule: {retries: 2, retry_minutes: 0.02, notify: custom-webhook/risk}")
    file.write_text(file.read_text().replace("years: 2", "years: 2, minimum: 900000000"))
    with pytest.raises(InputError, match="the data ends on 2008-06-30"):
        monthly_deployment(str(file), date(2008, 7, 31))
    assert len(messages) == 1 and "2008-07-31: failed" in messages[0]
    (tmp_path / "rates.csv").rename(tmp_path / "late.csv")
    threading.Timer(1.5, (tmp_path / "late.csv").rename, [tmp_path / "rates.csv"]).start()
    assert open_run(monthly_deployment(str(file), date(2008, 6, 30))).manifest["as_of"] == "2008-06-30"
    assert "breached: own funds are below the minimum requirement" in messages[1]


def test_a_run_is_stored_to_and_read_from_s3(filled, monkeypatch):
    import fsspec
    from moto.server import ThreadedMotoServer

    moto = ThreadedMotoServer("127.0.0.1", port := free_port(), verbose=False)
    moto.start()
    options = {
        "endpoint_url": f"http://127.0.0.1:{port}",
        "key": "test",
        "secret": "test",
        "client_kwargs": {"region_name": "us-east-1"},
    }
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    monkeypatch.setitem(fsspec.config.conf, "s3", options)
    try:
        fsspec.filesystem("s3").call_s3("create_bucket", Bucket="bucket")
        location = flows.orsa(configure(filled[0], {"store": "s3://bucket/runs", "as_of": "2008-06-30"})).location
        assert [run.location for run in list_runs("s3://bucket/runs")] == [location]
        assert_same_tables(open_run(location).tables, open_run(filled[0].parent / "runs/orsa/2008-06-30").tables)
        assert cli("verify", location).status == 0
    finally:
        moto.stop()
