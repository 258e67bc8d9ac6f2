"""What each column of a table is: from the user's settings, the catalogue, the file's words, or a stated default."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

import numpy as np

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import COUPON_FREQUENCIES, Compounding, Quote
from curvecast.sources._catalogue import BUND, TREASURY, Meaning, look_up, svensson
from curvecast.sources.layout import (
    NO_CURVE_WORDS,
    RATE_WORDS,
    Column,
    Reading,
    TenorLabel,
    bare_number,
    bare_tenor_unit,
    plain,
    stated_quote,
    tenor_label,
    unit_first_tenors,
    with_decimal_points,
)
from curvecast.sources.meaning._titles import check_nominal, titled_quote, titled_tenor_unit

PLAIN_CURVE = "market"
NOT_RATES = ("price", "other")
_CURRENCIES = {"U$": "USD", "E": "EUR", "£": "GBP", "SF": "CHF", "Y": "JPY"}
_PER_YEAR = {"years": 1, "months": 12, "days": 365}


def meanings(columns: Sequence[Column], reading: Reading) -> list[Meaning]:
    """For the columns of one table. A unit that nothing states is left empty."""
    known = [_known(column) for column in columns]
    unknown = [column for column, meaning in zip(columns, known, strict=True) if meaning is None]
    points = dict(zip(unknown, _curve_points(unknown, reading), strict=True))
    told = {code for code, given in reading.settings.series.items() if given.quote}
    if untold := [column for column, point in points.items() if point and column.code not in told]:
        check_nominal(untold[0], reading)
    prices = not any(known) and not any(points.values()) and _look_like_prices(columns, reading)
    result = []
    for column, meaning in zip(columns, known, strict=True):
        meaning = (
            meaning or points[column] or Meaning("price" if prices or reading.settings.quotes == "price" else "other")
        )
        if given := reading.settings.series.get(column.code):
            meaning = _overridden(meaning, given.model_dump(exclude_none=True), column)
        result.append(_completed(meaning, column, reading))
    if others := [
        c.code
        for c, meaning in zip(columns, result, strict=True)
        if meaning.quote == "other" and c.code not in reading.settings.series
    ]:
        message = (
            f"{', '.join(others[:6])}{' and more' if others[6:] else ''}: not a known rate with a tenor, so read as "
            "written and kept off the curve. To say what it is, use market.series."
        )
        reading.findings.append(
            Finding("warning" if any(points.values()) else "note", "not a rate", columns[0].sheet.place, message)
        )
    return result


def _known(column: Column) -> Meaning | None:
    if re.search(r"FRED observations, units: (?!lin)", column.about.get("context", "")):
        return Meaning("other", provider="fred")
    if meaning := look_up(column.code):
        return meaning
    if not column.code.upper().startswith(("BBK01.", "BBSDI.")):
        return None
    # The Bundesbank's older keys, and its swap curve, say what they are in the title alone.
    title = column.about.get("title", "").lower().replace("\n", " ")
    if parameter := re.search(r"parameter (beta|tau) ?(\d)", title):
        return svensson(BUND, parameter[1] + parameter[2])
    label = tenor_label(title)
    if label and "swap" in title:
        return replace(BUND, tenor=label.years, curve="eur-swap-zero")
    if label and re.search(r"term structure|zinsstruktur", title) and "pfandbrief" not in title:
        return replace(BUND, tenor=label.years, quote="par" if re.search(r"coupon pay|kuponzahl", title) else "zero")
    return Meaning("other", provider="bundesbank")


def _curve_points(columns: Sequence[Column], reading: Reading) -> list[Meaning | None]:
    """The columns whose headings give a tenor."""
    texts = [column.about.get("tenor") or column.code for column in columns]
    if not columns or reading.settings.quotes == "price":
        return [None] * len(columns)
    first = columns[0]
    if (
        {"6 Mo", "1 Yr", "10 Yr"} <= set(texts)
        and first.about.get("corner") == "Date"
        and not reading.settings.quotes
        and reading.settings.currency in (None, "USD")
        and not reading.settings.frequency
    ):
        reading.assume(
            first.sheet.place, "the layout is the US Treasury's, so these are its par yields. If not, give --quotes."
        )
        return [
            replace(TREASURY, tenor=label.years, provider="treasury") if (label := tenor_label(text)) else None
            for text in texts
        ]
    labels = _tenor_labels(columns, with_decimal_points(texts), reading)
    tenors: list[float | None] = [label.years if label else None for label in labels]
    if spelt := unit_first_tenors(texts):
        tenors = list(spelt)
    if bare := {i: number for i, text in enumerate(texts) if (number := bare_number(text))}:
        unit, doubtful = (
            (reading.settings.tenor_unit, None)
            if reading.settings.tenor_unit
            else bare_tenor_unit(list(bare.values()), titled_tenor_unit(first), first.sheet.place)
        )
        if doubtful is not None:
            reading.assume(first.sheet.place, f"the tenors are read as {unit}. If not, give --tenor-unit.", doubtful)
        for i, number in bare.items():
            tenors[i] = _whole_months(number / _PER_YEAR[unit])
    shared = Counter(label.rest for label in labels if label)
    points: list[Meaning | None] = []
    for column, text, label, tenor in zip(columns, texts, labels, tenors, strict=True):
        rest = label.rest if label else ""
        words = plain(f"{text} {column.about.get('title', '')} {column.about.get('heading', '')}")
        named = not rest or shared[rest] > 1 or RATE_WORDS.search(words)
        # Among tickers, 3M is a company.
        stray = len(columns) > 3 and sum(item is not None for item in tenors) == 1 and not RATE_WORDS.search(words)
        group = column.about.get("group", "")
        kind = plain(f"{group} {column.about.get('quote', '')}")
        if tenor is None or not named or stray or NO_CURVE_WORDS.search(f"{words} {kind}"):
            points.append(None)
            continue
        curve = column.about.get("curve") or (rest.replace(" ", "-") if len(shared) > 1 and shared[rest] > 1 else "")
        points.append(
            Meaning(
                tenor=tenor,
                curve="-".join(filter(None, [*group.split(), curve])) or PLAIN_CURVE,
                provider=column.about.get("provider", "") if "published llp" in column.about else "",
            )
        )
    return points


def _tenor_labels(columns: Sequence[Column], texts: Sequence[str], reading: Reading) -> list[TenorLabel | None]:
    """From the heading, or else the title. In a code such as FCMYGBAG2D the last letter may be no unit at all."""
    titled = [_title_label(column) for column in columns]
    repeats = Counter(titled)
    labels = []
    for column, text, title in zip(columns, texts, titled, strict=True):
        label = tenor_label(text)
        if label and (glued := re.search(r"(?i)[a-z]{2}\d+([dwma])$", text)):
            if title and repeats[title] == 1 and title.years != label.years:
                label = title
            elif not title and glued[1] in "dD" and column.code not in reading.settings.series:
                message = "a D that ends a code is read as days. If it is not, give the tenor under market.series."
                reading.assume(column.sheet.place, message, True)
        labels.append(label or title)
    return labels


def _title_label(column: Column) -> TenorLabel | None:
    """A title and a description may both give the tenor, if it is the same."""
    title = column.about.get("title", "")
    lines = [label for line in title.splitlines() if (label := tenor_label(line))]
    return tenor_label(" ".join(title.split())) or (lines[0] if len({line.years for line in lines}) == 1 else None)


def _whole_months(years: float) -> float:
    """0.083 and 0.0833 are a month, rounded."""
    months = round(years * 12)
    return months / 12 if months and abs(years - months / 12) < 5e-4 else years


def _look_like_prices(columns: Sequence[Column], reading: Reading) -> bool:
    for column in columns:
        steps = np.abs(np.diff(column.dates).astype(np.int64))
        words = plain(f"{column.code} {column.about.get('title', '')} {column.about.get('heading', '')}")
        daily = len(steps) > 1 and np.median(steps) <= 7
        if not daily or (column.values <= 0).any() or column.in_percent.any() or RATE_WORDS.search(words):
            return False
    if columns[0].about.get("provider") == "fred" or all(column.code in reading.settings.series for column in columns):
        return False
    if not reading.settings.quotes:
        message = "no heading is a tenor or a known code, so the series are read as prices. If not, use market.series."
        reading.assume(columns[0].sheet.place, message)
    return not reading.settings.quotes


def _overridden(meaning: Meaning, given: dict[str, object], column: Column) -> Meaning:
    if meaning.quote in NOT_RATES and given.get("quote") not in NOT_RATES and given.keys() & {"tenor", "quote"}:
        meaning = Meaning(curve=PLAIN_CURVE)
    if given.get("quote", meaning.quote) != meaning.quote:
        meaning = replace(meaning, compounding="", day_count="years")
    meaning = replace(meaning, **given)  # type: ignore[arg-type]
    if meaning.tenor is None and meaning.quote not in (*NOT_RATES, "svensson"):
        raise InputError(f"market.series.{column.code}: a rate needs its tenor. Add one, such as `tenor: 10Y`.")
    return meaning


def _completed(meaning: Meaning, column: Column, reading: Reading) -> Meaning:
    about = column.about
    if meaning.quote in NOT_RATES:
        return Meaning(
            meaning.quote, compounding="none", unit="none", provider=meaning.provider or about.get("provider", "")
        )
    stated = plain(about.get("quote", ""))
    quote = meaning.quote or (stated if stated in get_args(Quote) else stated_quote(stated))
    quote = quote or _unlabelled_quote(column, reading)
    compounding = meaning.compounding or plain(about.get("compounding", "")).replace(" ", "")
    if compounding and compounding not in get_args(Compounding):
        raise InputError(
            f"{column.at(0)}: the compounding '{compounding}' is unknown. Use {', '.join(get_args(Compounding))}."
        )
    day_count = meaning.day_count
    if not compounding:
        compounding, day_count = _usual_conventions(quote, meaning, column, reading)
    currency = about.get("currency", "")
    currency = _CURRENCIES.get(currency, currency if re.fullmatch("[A-Z]{3}", currency) else "")
    curve = "" if quote == "forward" else meaning.curve
    return replace(
        meaning,
        quote=quote,
        compounding=compounding,
        day_count=day_count,
        curve=curve,
        currency=meaning.currency or currency,
    )


def _unlabelled_quote(column: Column, reading: Reading) -> str:
    """A word in a title does not overrule the settings. The column's heading can, or title and sheet name together."""
    about, given, place = column.about, reading.settings.quotes, column.sheet.place
    own = stated_quote(f"{column.code} {about.get('title', '')} {about.get('heading', '')}")
    said, certain = (own, True) if own else titled_quote(column)
    if not given:
        cause = "as its headings suggest" if said else "since the file does not say"
        message = f"the rates are taken as {said or 'par'} rates, {cause}. If not, give --quotes par or zero."
        reading.assume(place, message, not said)
        return said or "par"
    if said == "swap" and given == "par":
        return said
    if said in ("forward", "fra") and certain:
        message = f"what it heads as {said} rates is read so, despite --quotes {given}. If wrong, use market.series."
        reading.assume(place, message, not own)
        return said
    if said in ("forward", "fra", "zero", "par") and said != given:
        message = (
            f"it speaks of {said} rates, but is read as {given} rates, as --quotes says. If that is wrong, "
            "drop --quotes (market.quotes) or use market.series."
        )
        reading.assume(place, message, True)
    return given


def _usual_conventions(quote: str, meaning: Meaning, column: Column, reading: Reading) -> tuple[str, str]:
    settings, place = reading.settings, column.sheet.place
    if quote in ("par", "swap"):
        if not settings.frequency:
            reading.assume(place, "par rates are taken to pay one coupon a year. If not, give --frequency.")
        return COUPON_FREQUENCIES[settings.frequency or 1], meaning.day_count
    if quote in ("zero", "forward"):
        if not settings.compounding:
            reading.assume(
                place, f"{quote} rates are taken as continuously compounded. If not, give --compounding annual."
            )
        return settings.compounding or "continuous", meaning.day_count
    given = settings.series.get(column.code)
    if not (given and given.day_count):
        reading.assume(place, f"{quote} rates are taken as ACT/360. If not, set day_count under market.series.")
    return "discount" if quote == "bill" else "simple", (given and given.day_count) or "act/360"
