"""Downloads from FRED, the Bundesbank and the ECB. Every reply is archived as it came."""

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from uuid import uuid4

from curvecast.errors import InputError
from curvecast.schemas import Download, MarketSettings
from curvecast.sources._files import SourceFile
from curvecast.sources._http import Session

KEY_VARIABLE = "FRED_API_KEY"
_PAGE = 100_000


def download_files(settings: MarketSettings) -> list[SourceFile]:
    """Whole series are fetched, so one archive serves every earlier valuation date too."""
    files = []
    with Session(settings.timeout, settings.retries, os.environ.get(KEY_VARIABLE, "").strip()) as session:
        for download in settings.downloads:
            for series in download.series:
                if not re.fullmatch(r"\w[\w.+/-]*", series, re.ASCII) or ".." in series.split("/"):
                    raise InputError(f"market.downloads: '{series}' is not a series code. Check it.")
                folder = Path(settings.archive).expanduser() / download.provider / series.replace("/", ".")[:150]
                if not settings.offline:
                    _archive(folder, list(_fetch(session, settings, download, series)))
                files += _archived(folder, series)
    return files


def _fetch(session: Session, settings: MarketSettings, download: Download, series: str) -> Iterator[SourceFile]:
    place, addresses = f"{download.provider} {series}", settings.addresses
    start = download.start.isoformat() if download.start else None
    if download.provider == "fred" and session.secret:
        yield from _fred_pages(session, f"{addresses.fred_api.rstrip('/')}/fred/series/observations", series, start)
    elif download.provider == "fred":
        content = session.get(place, f"{addresses.fred.rstrip('/')}/graph/fredgraph.csv", {"id": series, "cosd": start})
        if not content.startswith(b"PK") and series.upper().encode() not in re.split(rb"\W+", content[:300].upper()):
            raise InputError(f"{place}: the reply's heading does not name the series. Check its id.")
        yield SourceFile(f"{series}.csv", content)
    else:
        flow, key = [*re.split(r"[./]", series, maxsplit=1), ""][:2]
        if download.provider == "ecb":
            address, form = (f"{addresses.ecb.rstrip('/')}/service", {"format": "csvdata", "detail": "dataonly"})
        else:
            address, form = f"{addresses.bundesbank.rstrip('/')}/rest", {"format": "csv", "lang": "en"}
        content = session.get(place, f"{address}/data/{flow}/{key}", {**form, "startPeriod": start})
        yield SourceFile(f"{flow}.{key}"[:150] + ".csv", content)


def _fred_pages(session: Session, address: str, series: str, start: str | None) -> Iterator[SourceFile]:
    query = {"series_id": series, "api_key": session.secret, "file_type": "json", "observation_start": start}
    offset, total = 0, 1
    while offset < total:
        content = session.get(f"fred {series}", address, query | {"limit": str(_PAGE), "offset": str(offset)})
        try:
            page = json.loads(content)
            total, received = int(page["count"]), len(page["observations"])
        except (ValueError, KeyError, TypeError):
            raise InputError(f"fred {series}: the reply is not FRED's JSON. Check market.addresses.") from None
        if not received:
            raise InputError(f"fred {series}: the reply ends after {offset} of {total} observations. Try again.")
        yield SourceFile(f"{series}.{offset:07d}.json", content)
        offset += received


def _archive(folder: Path, pages: list[SourceFile]) -> None:
    """Replies are kept under their hashes; `latest.json` is replaced only when all of them are there."""
    index = json.dumps([[page.name, page.sha256] for page in pages]).encode()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in [*((page.sha256, page.content) for page in pages), ("latest.json", index)]:
            partial = folder / f".{uuid4().hex}"
            partial.write_bytes(content)
            partial.replace(folder / name)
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
