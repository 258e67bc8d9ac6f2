"""Bytes to sheets. The format is told from the content, never from the extension."""

import json
import re
from collections.abc import Collection, Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from curvecast.errors import InputError, LateDataError
from curvecast.findings import Finding
from curvecast.sources.formats._delimited import decode, split_text
from curvecast.sources.formats._files import SourceFile, check_cells, check_columns
from curvecast.sources.formats._sheet import Cell, Sheet, to_cell
from curvecast.sources.formats._workbook import workbook_sheets

# Each becomes an object of about a hundred bytes, though it may be written in two.
MOST_JSON_ITEMS = 10_000_000
MOST_XML_ITEMS = 5_000_000


def read_sheets(file: SourceFile, findings: list[Finding], wanted: Collection[str] = ()) -> list[Sheet]:
    """The sheets of an unpacked file: one, unless it is a workbook. `wanted` chooses a workbook's by name."""
    if file.content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):  # a zipped workbook, or .xls
        return workbook_sheets(file, wanted, findings)
    if file.content.startswith(b"PAR1"):
        return [_parquet(file)]
    text = decode(file, findings)
    start = text.lstrip()[:2000]
    if not start:
        raise LateDataError(f"{file.name}: it is empty. Save or download it again.")
    if is_web_page(start):
        raise LateDataError(f"{file.name}: it is a web page, not data; often a provider's error. Download it again.")
    _check_items(file.name, text, start[0])
    if re.match(r"<(\?xml|!DOCTYPE|[\w:]+\s+xmlns)", start):
        return [_sdmx(file.name, text.lstrip())]
    if re.match(r'\{\s*"|\[\s*[\[{]', start):
        return [_json(file.name, text)]
    return [split_text(file.name, text)]


def is_web_page(start: str) -> bool:
    """Whether the start of a text is HTML."""
    return start.lstrip().startswith("<") and bool(re.search(r"(?i)<(!doctype html|html|head|body)\b", start))


def _check_items(name: str, text: str, first: str) -> None:
    """Count the parts of JSON or XML by their punctuation, before any is built. `first` is the first character."""
    if first in "[{" and sum(map(text.count, ",[{")) > MOST_JSON_ITEMS:
        raise InputError(
            f"{name}: it is over the limit of {MOST_JSON_ITEMS:,} JSON items. Split it, or save it as CSV."
        )
    if first == "<" and text.count("<") - text.count("</") + text.count("=") > MOST_XML_ITEMS:
        raise InputError(
            f"{name}: it is over the limit of {MOST_XML_ITEMS:,} XML elements and attributes. Split it, or save it "
            "as CSV."
        )


def _typed_sheet(name: str, rows: list[list[Any]]) -> Sheet:
    return Sheet.of(name, enumerate(([to_cell(value) for value in row] for row in rows), 1))


def _parquet(file: SourceFile) -> Sheet:
    from curvecast.sources.formats._parquet import parquet_columns

    columns = parquet_columns(file)
    return _typed_sheet(file.name, [list(row) for row in zip(*columns, strict=True)])


def _json(name: str, text: str) -> Sheet:
    """FRED's reply, or any list of flat records."""
    try:
        document = json.loads(text)
        if re.search(r"(?i)\\ud[89a-f]", text):
            json.dumps(document, ensure_ascii=False).encode()  # fails on half a character, which no table can hold
    except (ValueError, RecursionError) as failure:
        raise InputError(f"{name}: this JSON is damaged ({failure}). Download it again.") from None
    title: list[list[Any]] = []
    if isinstance(document, dict):
        if "error_message" in document:
            raise InputError(f"{name}: it holds an error in place of data: {document['error_message']}")
        title = [[f"FRED observations, units: {document.get('units', 'lin')}"]]
        document = document.get("observations")
    if not (isinstance(document, list) and document and all(isinstance(record, dict) for record in document)):
        raise InputError(f"{name}: this JSON holds no observations. Give FRED's reply, or a list of records.")
    keys = list(dict.fromkeys(key for record in document for key in record))
    check_cells(name, len(keys) * len(document))
    check_columns(name, len(keys))
    rows = [[record.get(key) for key in keys] for record in document]
    return _typed_sheet(name, [*title, keys, *rows])


def _sdmx(name: str, text: str) -> Sheet:
    """SDMX-ML, generic or structure-specific, as a long table."""
    try:
        root = ElementTree.fromstring(text, forbid_dtd=True)
    except DefusedXmlException:
        raise InputError(f"{name}: XML with a DTD or entities is not read. Save it without them.") from None
    except (ParseError, ValueError) as failure:
        raise InputError(f"{name}: this XML is damaged ({failure}). Download it again.") from None
    observations = [row for series in root.iterfind(".//{*}Series") for row in _observations(series)]
    if not observations:
        raise InputError(f"{name}: this XML holds no SDMX observations. Save the table as CSV or .xlsx.")
    headings: list[Cell] = ["KEY", "TIME_PERIOD", "OBS_VALUE", "TITLE", "UNIT"]
    return Sheet.of(name, enumerate([headings, *observations]))


def _observations(series: Element) -> Iterator[list[Cell]]:
    """A row of key, period, value, title and unit for each. They are elements in generic SDMX, else attributes."""
    dimensions = _values(series, "SeriesKey") or dict(series.attrib)
    about = dimensions | _values(series, "Attributes")
    key = about.get("BBK_ID") or ".".join(dimensions.values())
    title = next((value for label, value in about.items() if "TITLE" in label), "")
    unit = about.get("BBK_UNIT") or about.get("UNIT", "")
    for observation in series.iterfind("{*}Obs"):
        elements = {child.tag.rpartition("}")[2]: child.get("value", "") for child in observation}
        parts = elements | observation.attrib
        period = parts.get("ObsDimension") or parts.get("TIME_PERIOD", "")
        value = parts.get("ObsValue") or parts.get("OBS_VALUE", "")
        yield [key, period, value, title, unit]


def _values(series: Element, group: str) -> dict[str, str]:
    return {item.get("id", ""): item.get("value", "") for item in series.iterfind(f"{{*}}{group}/{{*}}Value")}
