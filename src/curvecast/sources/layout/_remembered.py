"""The tables of a file that is read more than once: for the valuation date, for last month, or in a backfill."""

from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from curvecast.findings import Finding
from curvecast.schemas import MarketSettings
from curvecast.sources.formats import SourceFile
from curvecast.sources.layout._column import Column, Reading
from curvecast.sources.layout._locate import read_tables

_LARGEST_FILE = 4_000_000  # bytes; its cells take some twenty times as much


class _Read(NamedTuple):
    settings: MarketSettings
    tables: list[list[Column]]
    findings: list[Finding]


_read: WeakKeyDictionary[SourceFile, _Read] = WeakKeyDictionary()  # for as long as someone holds the file


def remembered_tables(file: SourceFile, reading: Reading) -> list[list[Column]]:
    """As `read_tables`. Only vintages make a file's tables depend on the date, so any others are read once."""
    if len(file.content) > _LARGEST_FILE or not isinstance(file.content, bytes):
        return read_tables(file, reading)
    read = _read.get(file)
    if read is None or read.settings != reading.settings:
        own = replace(reading, findings=[])
        read = _Read(reading.settings, read_tables(file, own), own.findings)
        if not any(finding.check == "vintages" for finding in read.findings):
            _read[file] = read
    reading.findings.extend(read.findings)
    return [[replace(column, values=column.values.copy()) for column in table] for table in read.tables]
