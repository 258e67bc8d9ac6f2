"""Which of a table's columns are points of a curve, by the tenors in their headings."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from curvecast.sources.catalogue import TREASURY, Meaning
from curvecast.sources.layout import (
    NO_CURVE_WORDS,
    RATE_WORDS,
    TREASURY_HEADINGS,
    Column,
    Reading,
    TenorLabel,
    bare_number,
    likely_tenor_unit,
    plain,
    tenor_label,
    unit_first_tenors,
    with_decimal_points,
    with_instruments_apart,
)
from curvecast.sources.meaning._titles import titled_tenor_unit

PLAIN_CURVE = "market"  # the name of a curve that its file does not name
_PER_YEAR = {"years": 1, "months": 12, "days": 365}


def curve_points(columns: Sequence[Column], reading: Reading) -> list[Meaning | None]:
    """For each column its tenor and curve, or None if it is no point of a curve."""
    if not columns or reading.settings.quotes == "price":
        return [None] * len(columns)
    headings = with_instruments_apart([column.about.get("tenor") or column.code for column in columns])
    if _is_treasury_layout(columns[0], headings, reading):
        message = "the layout is the US Treasury's, so these are its par yields. If not, give --quotes."
        reading.assume(columns[0].sheet.place, message)
        return [_treasury_point(heading) for heading in headings]

    labels = _tenor_labels(columns, with_decimal_points(headings), reading)
    tenors = _tenors(columns[0], headings, labels, reading)
    # Among tickers, 3M is a company.
    is_lone_tenor = len(columns) > 3 and sum(tenor is not None for tenor in tenors) == 1
    name_counts = Counter(label.rest for label in labels if label)

    points: list[Meaning | None] = []
    for column, heading, label, tenor in zip(columns, headings, labels, tenors, strict=True):
        name = label.rest if label else ""  # the heading's other words
        is_shared_name = name_counts[name] > 1
        needs_rate_word = is_lone_tenor or (name != "" and not is_shared_name)
        if tenor is None or not _speaks_of_a_rate(column, heading, needs_rate_word):
            points.append(None)
            continue
        names_a_curve = is_shared_name and len(name_counts) > 1
        curve = _curve_name(column, name if names_a_curve else "")
        provider = column.about.get("provider", "") if "llp" in column.eiopa else ""
        points.append(Meaning(tenor=tenor, curve=curve, provider=provider))
    return points


def words_about(column: Column, name: str) -> str:
    """A series' name, its title and the heading of its values, as one text."""
    return f"{name} {column.about.get('title', '')} {column.about.get('heading', '')}"


def _is_treasury_layout(column: Column, headings: Sequence[str], reading: Reading) -> bool:
    settings = reading.settings
    is_told_otherwise = settings.quotes or settings.frequency or settings.currency not in (None, "USD")
    return set(headings) >= TREASURY_HEADINGS and column.about.get("corner") == "Date" and not is_told_otherwise


def _treasury_point(heading: str) -> Meaning | None:
    label = tenor_label(heading)
    return replace(TREASURY, tenor=label.years, provider="treasury") if label else None


def _speaks_of_a_rate(column: Column, heading: str, needs_rate_word: bool) -> bool:
    """False under a word such as `spread`, and where one such as `yield` is needed but absent."""
    words = plain(words_about(column, heading))
    kind = plain(f"{column.about.get('group', '')} {column.about.get('quote', '')}")
    if NO_CURVE_WORDS.search(f"{words} {kind}"):
        return False
    return not needs_rate_word or bool(RATE_WORDS.search(words))


def _curve_name(column: Column, name_in_heading: str) -> str:
    """The column's group, followed by the curve that the file names for it."""
    curve = column.about.get("curve") or name_in_heading.replace(" ", "-")
    parts = [*column.about.get("group", "").split(), curve]
    return "-".join(filter(None, parts)) or PLAIN_CURVE


def _tenors(
    first: Column, headings: Sequence[str], labels: Sequence[TenorLabel | None], reading: Reading
) -> list[float | None]:
    """Each heading's tenor in years: that of its label, or else of forms that only all the headings together show."""
    tenors: list[float | None] = [label.years if label else None for label in labels]
    if unit_first := unit_first_tenors(headings):
        tenors = list(unit_first)
    numbers = {position: number for position, heading in enumerate(headings) if (number := bare_number(heading))}
    if numbers:
        unit = _unit_of_bare_tenors(first, list(numbers.values()), reading)
        for position, number in numbers.items():
            tenors[position] = _whole_months(number / _PER_YEAR[unit])
    return tenors


def _unit_of_bare_tenors(column: Column, numbers: Sequence[float], reading: Reading) -> str:
    if stated := reading.settings.tenor_unit or titled_tenor_unit(column):
        return stated
    place = column.sheet.place
    unit, is_doubtful = likely_tenor_unit(numbers, place)
    reading.assume(place, f"the tenors are read as {unit}. If not, give --tenor-unit.", doubtful=is_doubtful)
    return unit


def _tenor_labels(columns: Sequence[Column], headings: Sequence[str], reading: Reading) -> list[TenorLabel | None]:
    """From each heading, or else the title. In a code such as FCMYGBAG2D the last letter may be no unit at all."""
    title_labels = [_title_label(column) for column in columns]
    title_counts = Counter(title_labels)
    labels = []
    for column, heading, in_title in zip(columns, headings, title_labels, strict=True):
        label = tenor_label(heading)
        code_ending = re.search(r"(?i)[a-z]{2}\d+([dwma])$", heading)
        if label and code_ending:
            if in_title and title_counts[in_title] == 1 and in_title.years != label.years:
                label = in_title
            elif not in_title and code_ending[1] in "dD" and column.code not in reading.settings.series:
                message = "a D that ends a code is read as days. If it is not, give the tenor under market.series."
                reading.assume(column.sheet.place, message, doubtful=True)
        labels.append(label or in_title)
    return labels


def _title_label(column: Column) -> TenorLabel | None:
    """The tenor in a column's title. Several of its lines may give it, if it is the same. A remark names no curve."""
    all_lines = column.about.get("title", "").splitlines()
    remarks = column.about.get("remarks", "").splitlines()
    lines = [line for line in all_lines if line not in remarks]
    return _label_in(lines) or _label_in(all_lines)


def _label_in(lines: Sequence[str]) -> TenorLabel | None:
    if label := tenor_label(" ".join(" ".join(lines).split())):
        return label
    labels = [label for line in lines if (label := tenor_label(line))]
    return labels[0] if len({label.years for label in labels}) == 1 else None


def _whole_months(years: float) -> float:
    """A tenor without its rounding: 0.083 and 0.0833 are a month."""
    months = round(years * 12)
    return months / 12 if months and abs(years - months / 12) < 5e-4 else years
