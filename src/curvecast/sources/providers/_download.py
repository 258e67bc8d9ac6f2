"""Downloads from FRED, the Bundesbank and the ECB. A reply is archived as it came, once it has been read."""

import json
import os
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from uuid import uuid4

from curvecast._home import home_path
from curvecast._run_folder import refuse_run_folder
from curvecast.errors import InputError
from curvecast.schemas import Download, MarketSettings
from curvecast.sources.formats import SourceFile
from curvecast.sources.providers._http import BrokenReplyError, Session
from curvecast.sources.providers._replies import check_reply, reply_columns

KEY_VARIABLE = "FRED_API_KEY"
_PAGE = 100_000


def download_files(settings: MarketSettings) -> list[SourceFile]:
    """Whole series are fetched, so one archive serves every earlier valuation date too."""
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
                    _archive(folder, list(_fetch(session, settings, download, series)))
                files += _archived(folder, series)
    return files


def _fetch(session: Session, settings: MarketSettings, download: Download, series: str) -> Iterator[SourceFile]:
    place = f"{download.provider} {series}"
    addresses = settings.addresses
    start = download.start.isoformat() if download.start else None
    if download.provider == "fred" and session.secret:
        yield from _fred_pages(session, settings, series, start)
        return
    if download.provider == "fred":
        key = series
        name = f"{series}.csv"
        address = f"{addresses.fred.rstrip('/')}/graph/fredgraph.csv"
        query = {"id": series, "cosd": start}
    else:
        flow, key = [*re.split(r"[./]", series, maxsplit=1), ""][:2]
        name = f"{flow}.{key}"[:150] + ".csv"
        if download.provider == "ecb":
            address = f"{addresses.ecb.rstrip('/')}/service/data/{flow}/{key}"
            query = {"format": "csvdata", "detail": "dataonly", "startPeriod": start}
        else:
            address = f"{addresses.bundesbank.rstrip('/')}/rest/data/{flow}/{key}"
            query = {"format": "csv", "lang": "en", "startPeriod": start}
    content = session.get(
        place, address, query, lambda reply: check_reply(SourceFile(name, reply), settings, place, key)
    )
    yield SourceFile(name, content)


def _fred_pages(session: Session, settings: MarketSettings, series: str, start: str | None) -> Iterator[SourceFile]:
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
    """Replies are kept under their hashes; `latest.json` is replaced only when all of them are there."""
    index = json.dumps([[page.name, page.sha256] for page in pages]).encode()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in [*((page.sha256, page.content) for page in pages), ("latest.json", index)]:
            unfinished = folder / f".{uuid4().hex}"
            unfinished.write_bytes(content)
            unfinished.replace(folder / name)
    except OSError as failure:
        raise InputError(
            f"market.archive: {folder}: {failure.strerror}. Choose a folder that can be written."
        ) from None


def _archived(folder: Path, series: str) -> list[SourceFile]:
    try:
        index = json.loads((folder / "latest.json").read_bytes())
        files = [SourceFile(name, (folder / digest).read_bytes()) for name, digest in index]
        if [file.sha256 for file in files] == [digest for _, digest in index]:
            return files
    except (OSError, ValueError, TypeError):
        pass
    raise InputError(f"market.offline: {folder} holds no whole reply for {series}. Run once without offline.")
