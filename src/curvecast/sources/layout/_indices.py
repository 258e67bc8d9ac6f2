"""Rates on different indices or in different currencies, which no sheet or file may splice into one curve."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from pathlib import PurePosixPath

from curvecast.findings import Finding
from curvecast.sources.catalogue import look_up
from curvecast.sources.layout._column import Column, Reading
from curvecast.sources.layout._curve_groups import currency_in, first_few, in_groups
from curvecast.sources.layout._headings import TenorLabel, bare_number, plain, tenor_label

_INDEX = re.compile(
    r"(?<![a-z])((?:l|eur|t|st|n|c|w|pr|h|s|sh)ibor|bubor|jibar|cdor|bbsw|bkbm|eonia|estr|ester|sofr|sonia|saron|tonar?"
    r"|corra|aonia|nowa|swestr|destr|fed ?funds?)(?![a-z])"
)
_SPELLINGS = {"ester": "estr", "tonar": "tona", "fed funds": "fedfunds", "fed fund": "fedfunds", "fedfund": "fedfunds"}
_INDEX_TERM = re.compile(r"(?<!\d)(1|3|6|12) ?m(?![a-z])")
_OVERNIGHT = 1.5 / 365  # years
_TITLE_LINES = 3

Table = list[Column]


def keep_apart(tables: Sequence[Table], reading: Reading) -> list[Table]:
    """The tables, with their rates grouped by index and by currency where the input holds more than one."""
    tables = _grouped(tables, _indices, "their index", reading)
    return _grouped(tables, _file_currencies, "the currency in their file's name", reading)


def _grouped(
    tables: Sequence[Table], names_of: Callable[[Table], dict[Column, str]], by: str, reading: Reading
) -> list[Table]:
    names = [names_of(table) for table in tables]
    distinct = list(dict.fromkeys(name for of_table in names for name in of_table.values()))
    if len(distinct) < 2:
        return list(tables)
    grouped = []
    regrouped = []
    for table, of_table in zip(tables, names, strict=True):
        named_by_heading = _named_by_heading(table)
        wanted = {column: name for column, name in of_table.items() if column not in named_by_heading}
        regrouped += list(wanted)
        grouped.append(in_groups(table, [wanted.get(column, "") for column in table], reading))
    if regrouped:
        message = f"rates are kept apart by {by}: {first_few(distinct)}. Choose the curve with curve.name."
        reading.assume(regrouped[0].sheet.file, message, doubtful=True)
    return grouped


def _label(column: Column) -> TenorLabel | None:
    """The tenor of a column whose curve neither the catalogue nor the file names."""
    if column.about.get("curve") or look_up(column.code):
        return None
    heading = column.about.get("tenor") or column.code
    if number := bare_number(heading):
        return TenorLabel(number, "")
    return tenor_label(heading) or tenor_label(" ".join(column.about.get("title", "").split()))


def _named_by_heading(table: Table) -> set[Column]:
    """The columns whose headings already part them from the rest of their table, by words that several share."""
    names = {column: label.rest for column in table if (label := _label(column))}
    counts = Counter(names.values())
    return {column for column, name in names.items() if name and counts[name] > 1 and len(counts) > 1}


def _indices(table: Table) -> dict[Column, str]:
    """Each rate's index, from its own headings or else its table's names. An overnight fixing may begin any curve."""
    labels = {column: label for column in table if (label := _label(column))}
    if not labels:
        return {}
    of_table = _index_of_table(table[0], has_several_tenors=len(labels) > 1)
    indices = {}
    for column, label in labels.items():
        words = " ".join([column.code, column.about.get("title", ""), column.about.get("heading", "")])
        own = _index_in(words)
        is_named_better_by_table = of_table.startswith(own) or (own == "ois" and "ibor" not in of_table)
        index = of_table if of_table and is_named_better_by_table else own
        if against := re.search(r"\bvs (\d+m)$", label.rest):
            index = f"{index.partition(' ')[0]} {against[1]}".strip()
        if index and label.years > _OVERNIGHT and not _index_in(column.about.get("group", "")):
            indices[column] = index
    return indices


def _index_of_table(column: Column, has_several_tenors: bool) -> str:
    """The index in a sheet's name, its titles or its file's name. Over several tenors, `6M` is the index's term."""
    titles = column.about.get("context", "").strip().splitlines()[:_TITLE_LINES]
    for text in [column.sheet.name, *titles, PurePosixPath(column.sheet.file).stem]:
        if index := _index_in(text):
            terms = _INDEX_TERM.findall(plain(text))
            return f"{index} {terms[0]}m" if has_several_tenors and len(terms) == 1 and "ibor" in index else index
    return ""


def _index_in(text: str) -> str:
    """The one index that a text names, or `ois` if it names none but speaks of overnight-index swaps."""
    words = plain(text.replace("€", "e"))
    found = {_SPELLINGS.get(name, name) for name in _INDEX.findall(words)}
    if not found and re.search(r"(\b|\d[dwy])ois\b", words):
        return "ois"
    return found.pop() if len(found) == 1 else ""


def _file_currencies(table: Table) -> dict[Column, str]:
    currency = currency_in(PurePosixPath(table[0].sheet.file).stem) if table else ""
    unnamed = [column for column in table if not currency_in(column.about.get("group", ""))]
    return {column: currency for column in unnamed if currency and _label(column)}


def check_joins(tables: Sequence[Table], reading: Reading) -> None:
    """Warn where tables give one tenor of one curve under different names, as when an index was replaced."""
    by_tenor: dict[tuple[str, float], dict[str, Column]] = defaultdict(dict)
    for table in tables:
        parted = _named_by_heading(table)
        indices = _indices(table)
        for column in table:
            if (label := _label(column)) and column not in parted and column.code not in reading.settings.series:
                name = indices.get(column) or label.rest
                by_tenor[column.about.get("group", ""), label.years].setdefault(name, column)
    for named in by_tenor.values():
        first, *others = named.values()
        if other := next((column for column in others if column.sheet is not first.sheet), None):
            message = (
                f"'{other.code}' is joined to '{first.code}' of {first.sheet.place}, though they are named "
                "differently. If they are different rates, give each its curve under market.series."
            )
            reading.findings.append(Finding("warning", "joined", other.sheet.place, message))
            return
