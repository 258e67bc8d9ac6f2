"""Downloads from FRED, the Bundesbank and the ECB. A reply is archived as it came, once it has been read."""

import json
import os
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

from curvecast._home import home_path
from curvecast._run_folder import refuse_run_folder
from curvecast.errors import InputError
from curvecast.schemas import Download, MarketSettings
from curvecast.sources.formats import SourceFile
from curvecast.sources.providers._http import BrokenReplyError, Session
from curvecast.sources.providers._replies import check_reply, reply_columns

KEY_VARIABLE = "FRED_API_KEY"
_PAGE = 100_000  # observations, the most that FRED's API sends at once


def download_files(settings: MarketSettings) -> list[SourceFile]:
    """The files of `settings.downloads`, fetched into the archive unless offline, and read from there.

    Whole series are fetched, so one archive serves every earlier valuation date too.
    """
    files = []
    if not settings.offline:
        refuse_run_folder(settings.archive)
    with Session(settings.timeout, settings.retries, os.environ.get(KEY_VARIABLE, "").strip()) as session:
        for download in settings.downloads:
            for series in download.series:
                if not re.fullmatch(r"\w[\w.+/-]*", series, re.ASCII) or ".." in series.split("/"):
                    raise InputError(f"market.downloads: '{series}' is not a series code. Check it.")
                folder = home_path(settings.archive) / download.provider / series.replace("/", ".")[:150]
                if not settings.offline:
                    _archive(folder, _fetch(session, settings, download, series))
                files += _archived(folder, series)
    return files


def _fetch(session: Session, settings: MarketSettings, download: Download, series: str) -> list[SourceFile]:
    """One series' checked reply: several pages from FRED's API, and otherwise one file."""
    start = download.start.isoformat() if download.start else None
    if download.provider == "fred" and session.secret:
        return list(_fred_pages(session, settings, series, start))
    place = f"{download.provider} {series}"
    request = _csv_request(settings, download.provider, series, start)

    def check(content: bytes) -> None:
        check_reply(SourceFile(request.file_name, content), settings, place, request.key)

    return [SourceFile(request.file_name, session.get(place, request.address, request.query, check))]


class _Request(NamedTuple):
    """How to ask for one series as CSV."""

    address: str
    query: dict[str, str | None]
    key: str  # what the reply must name: FRED's id, or an SDMX key without its flow
    file_name: str


def _csv_request(settings: MarketSettings, provider: str, series: str, start: str | None) -> _Request:
    addresses = settings.addresses
    if provider == "fred":
        address = f"{addresses.fred.rstrip('/')}/graph/fredgraph.csv"
        return _Request(address, {"id": series, "cosd": start}, series, f"{series}.csv")
    flow, *rest = re.split(r"[./]", series, maxsplit=1)
    key = "".join(rest)
    if provider == "ecb":
        address = f"{addresses.ecb.rstrip('/')}/service/data/{flow}/{key}"
        query = {"format": "csvdata", "detail": "dataonly", "startPeriod": start}
    else:
        address = f"{addresses.bundesbank.rstrip('/')}/rest/data/{flow}/{key}"
        query = {"format": "csv", "lang": "en", "startPeriod": start}
    return _Request(address, query, key, f"{flow}.{key}"[:150] + ".csv")


def _fred_pages(session: Session, settings: MarketSettings, series: str, start: str | None) -> Iterator[SourceFile]:
    """A series from FRED's API, as a JSON file for each page."""
    address = f"{settings.addresses.fred_api.rstrip('/')}/fred/series/observations"
    query = {"series_id": series, "api_key": session.secret, "file_type": "json", "observation_start": start}
    offset = 0
    total = 1
    while offset < total:
        name = f"{series}.{offset:07d}.json"
        check = partial(_check_page, name, settings, offset)
        content = session.get(f"fred {series}", address, query | {"limit": str(_PAGE), "offset": str(offset)}, check)
        total, received = _page_counts(content)
        yield SourceFile(name, content)
        offset += received


def _page_counts(content: bytes) -> tuple[int, int]:
    """The observations in the whole series, and on this page."""
    try:
        page = json.loads(content)
        return int(page["count"]), len(page["observations"])
    except (ValueError, KeyError, TypeError, OverflowError):
        raise BrokenReplyError("it is not FRED's JSON") from None


def _check_page(name: str, settings: MarketSettings, offset: int, content: bytes) -> None:
    """A page does not name its series, so only its form can be checked."""
    columns = reply_columns(SourceFile(name, content), settings)
    total, received = _page_counts(content)
    if received >= total and not offset and not any(len(column.values) for column in columns):
        raise BrokenReplyError("it holds no values")


def _archive(folder: Path, pages: list[SourceFile]) -> None:
    """Keep a reply's pages under their hashes. `latest.json` is replaced only when all of them are there."""
    index = json.dumps([[page.name, page.sha256] for page in pages]).encode()
    contents = {page.sha256: page.content for page in pages}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in [*contents.items(), ("latest.json", index)]:
            unfinished = folder / f".{uuid4().hex}"
            unfinished.write_bytes(content)
            unfinished.replace(folder / name)
    except OSError as failure:
        raise InputError(
            f"market.archive: {folder}: {failure.strerror}. Choose a folder that can be written."
        ) from None


def _archived(folder: Path, series: str) -> list[SourceFile]:
    """A series' latest reply from the archive, held against its hashes."""
    try:
        index = json.loads((folder / "latest.json").read_bytes())
        files = [SourceFile(name, (folder / digest).read_bytes()) for name, digest in index]
        if [file.sha256 for file in files] == [digest for _, digest in index]:
            return files
    except (OSError, ValueError, TypeError):
        pass
    raise InputError(f"market.offline: {folder} holds no whole reply for {series}. Run once without offline.")
