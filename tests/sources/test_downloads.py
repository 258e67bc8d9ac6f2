"""The clients against a server on loopback that replays the real files."""

import json
import logging
import threading
import time
import traceback
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest
from helpers import cli, real_market, wide

from curvecast.errors import CurvecastError, InputError, UnavailableError
from curvecast.orsa import check_run, configure, load_inputs
from curvecast.schemas import Addresses, MarketSettings
from curvecast.sources import read_market

KEY = "0123456789abcdef0123456789abcdef"
CSV = b"observation_date,DGS10\n2024-01-02,3.95\n"


@pytest.fixture
def provider(monkeypatch, tmp_path):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlsplit(self.path)
            server.requests.append(dict(parse_qsl(address.query)))
            status, body = server.reply(address.path, server.requests[-1])
            self.send_response(status)
            if server.missing_bytes:
                self.send_header("Content-Length", str(len(body) + server.missing_bytes.pop()))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    monkeypatch.delenv("FRED_API_KEY", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("curvecast.sources.providers._http._FIRST_WAIT", 0.01)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        server.requests = []
        server.missing_bytes = []  # by how much the next replies fall short of their stated length
        server.addresses = dict.fromkeys(Addresses.model_fields, f"http://127.0.0.1:{server.server_port}")
        base = {
            "downloads": [{"provider": "fred", "series": "DGS10"}],
            "addresses": server.addresses,
            "archive": str(tmp_path),
        }
        server.read = lambda **settings: read_market(MarketSettings(**base | settings))
        yield server
        server.shutdown()


@pytest.mark.parametrize(
    ("market", "curve", "tenors"), [("us-treasury", "treasury", 10), ("bund", "bund", 15), ("ecb-aaa", "ecb-aaa", 11)]
)
def test_init_writes_a_configuration_that_downloads_and_runs(provider, data, tmp_path, market, curve, tenors):
    ecb = pd.read_csv(data / "ecb/aaa-spot-daily.csv", index_col=0)

    def reply(path, query):
        key = ".".join(path.split("/")[-2:])
        if "fredgraph" in path:
            return 200, next(
                (data / "fred").glob(f"{'older-layouts' if query['id'] == 'DGS3' else 'daily'}/{query['id']}.csv")
            ).read_bytes()
        if path.startswith("/rest/data/BBSIS/") and query["format"] == "csv":
            return 200, (data / f"bundesbank/svensson-daily/{key}.csv").read_bytes()
        rates = ecb[key.rpartition("_")[2]]
        return 200, pd.DataFrame({"KEY": key, "TIME_PERIOD": rates.index, "OBS_VALUE": rates}).to_csv(
            index=False
        ).encode()

    provider.reply = reply
    assert cli("init", tmp_path, "--market", market).status == 0
    inputs = load_inputs(configure(tmp_path / "curvecast.yaml", {"market.addresses": provider.addresses}))
    check_run(inputs)
    assert (inputs.history[0].curves, len(inputs.history[0].series)) == ([curve], tenors)
    assert (tmp_path / "downloads").is_dir()


def test_pages_are_joined_and_the_key_goes_nowhere(provider, data, monkeypatch, caplog, tmp_path):
    rows = pd.read_csv(data / "fred/daily/DGS10.csv", dtype=str).fillna(".").values
    records = [{"realtime_start": "2026-04-20", "date": day, "value": value} for day, value in rows]
    provider.reply = lambda _, query: (
        200,
        json.dumps({"count": len(records), "observations": records[int(query["offset"]) :][:7000]}).encode(),
    )
    monkeypatch.setenv("FRED_API_KEY", KEY)
    with caplog.at_level(logging.DEBUG):
        market = provider.read()
    pd.testing.assert_frame_equal(wide(market), wide(real_market(data / "fred/daily/DGS10.csv")))
    assert [request["api_key"] for request in provider.requests] == [KEY] * 3
    provider.reply = lambda *_: (400, json.dumps({"error_message": f"Bad key {KEY}"}).encode())
    with pytest.raises(InputError, match="Bad key") as refusal:
        provider.read()
    archived = b"".join(file.read_bytes() + str(file).encode() for file in tmp_path.rglob("*") if file.is_file())
    assert KEY not in caplog.text + "".join(traceback.format_exception(refusal.value)) + archived.decode()


def test_429_and_5xx_are_retried_and_404_is_not(provider):
    replies = iter([(429, b""), (503, b""), (200, CSV), (404, b""), *[(500, b"")] * 2])
    provider.reply = lambda *_: next(replies)
    assert list(provider.read().quotes["value"]) == [0.0395]
    with pytest.raises(InputError, match="no such series"):
        provider.read()
    with pytest.raises(UnavailableError, match="500 on each of 2 tries"):
        provider.read(retries=1)
    assert len(provider.requests) == 6


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (lambda *_: (200, b"<!DOCTYPE html><html>Prove that you are human</html>"), "web page in place of data"),
        (lambda *_: (200, CSV.replace(b"DGS10", b"DGS1")), "does not name the series"),
        (lambda *_: time.sleep(0.6) or (200, b""), "timed out"),
    ],
)
def test_a_bad_reply_is_named_and_leaves_the_archive_usable_offline(provider, reply, message):
    with pytest.raises(InputError, match="Run once without offline"):
        provider.read(offline=True)
    provider.reply = lambda *_: (200, CSV)
    provider.read()
    provider.reply = reply
    with pytest.raises(CurvecastError, match=message):
        provider.read(timeout=0.3 if "timed" in message else 30)
    assert provider.read(offline=True).files[0].content == CSV
    assert len(provider.requests) == 2


ECB_KEY = "YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_10Y"
WHOLE = {
    "fred": ("DGS10", CSV + b"2024-01-03,4.65\n"),
    "ecb": (ECB_KEY, f"KEY,TIME_PERIOD,OBS_VALUE\n{ECB_KEY},2024-01-02,3.95\n{ECB_KEY},2024-01-03,4.65\n".encode()),
}


@pytest.mark.parametrize("name", WHOLE)
def test_a_broken_reply_is_tried_again_and_never_archived(provider, name, tmp_path):
    series, whole = WHOLE[name]
    downloads = [{"provider": name, "series": series}]
    cut = [whole[:-lost] for lost in range(2, 16)]
    heading = whole.splitlines(keepends=True)[0]
    broken = [*cut, heading, b"Service unavailable\n", b'{"message": "busy"}', b'<?xml version="1.0"?><Error/>']
    replies = iter([broken[0], whole, *broken])
    provider.reply = lambda *_: (200, next(replies))
    assert provider.read(downloads=downloads).quotes["value"].iloc[-1] == pytest.approx(0.0465)
    for _ in broken:
        with pytest.raises(UnavailableError, match="broken reply"):
            provider.read(downloads=downloads, retries=0)
    assert provider.read(downloads=downloads, offline=True).files[0].content == whole
    assert len([file for file in tmp_path.rglob("*") if file.is_file()]) == 2  # that reply, and the index


def test_a_reply_short_of_its_length_is_tried_again_and_one_without_a_last_line_break_is_not(provider):
    whole = WHOLE["fred"][1][:-1]
    replies = iter([CSV, whole])
    provider.reply = lambda *_: (200, next(replies))
    provider.missing_bytes = [15]
    assert provider.read().files[0].content == whole


def test_a_reply_must_be_of_the_key_asked_for(provider):
    provider.reply = lambda *_: (200, WHOLE["ecb"][1])
    for ending in ("", "SR_5Y+SR_10Y"):
        assert len(provider.read(downloads=[{"provider": "ecb", "series": ECB_KEY[:-6] + ending}]).quotes) == 2
    with pytest.raises(InputError, match="does not name the series"):
        provider.read(downloads=[{"provider": "ecb", "series": ECB_KEY.replace("10Y", "1Y")}])


def test_a_broken_page_of_the_api_is_tried_again_and_shows_no_key(provider, monkeypatch):
    monkeypatch.setenv("FRED_API_KEY", KEY)
    record = {"realtime_start": "2024-02-01", "date": "2024-01-02", "value": "4.65"}
    page = json.dumps({"count": 1, "observations": [record]}).encode()
    error = json.dumps({"error_message": f"Bad key {KEY}"}).encode()
    replies = iter([page[:-6], page, page.replace(b"4.65", b"busy"), error])
    provider.reply = lambda *_: (200, next(replies))
    provider.read()
    with pytest.raises(UnavailableError, match="Bad key") as refusal:
        provider.read(retries=1)
    assert KEY not in "".join(traceback.format_exception(refusal.value))
    assert provider.read(offline=True).files[0].content == page
