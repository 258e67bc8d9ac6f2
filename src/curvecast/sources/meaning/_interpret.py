"""What each column of a table is: from the user's settings, the catalogue, the file's words, or a stated default."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from curvecast.errors import InputError
from curvecast.findings import Finding, Severity
from curvecast.schemas import COUPON_FREQUENCIES, Compounding, Quote
from curvecast.sources._currency_pair import CurrencyPair
from curvecast.sources.catalogue import BUND, VENDORS, Meaning, look_up, svensson
from curvecast.sources.formats import days_between
from curvecast.sources.layout import RATE_WORDS, Column, Reading, first_few, plain, stated_quote, tenor_label
from curvecast.sources.meaning._parameters import svensson_parameters
from curvecast.sources.meaning._publishers import named_pair, reference_rates
from curvecast.sources.meaning._tenors import PLAIN_CURVE, curve_points, words_about
from curvecast.sources.meaning._titles import check_nominal, titled_quote

NOT_RATES = ("price", "exchange", "spread", "other")  # these have no curve and no tenor
_CURRENCIES = {"U$": "USD", "E": "EUR", "£": "GBP", "SF": "CHF", "Y": "JPY"}  # as Datastream writes them


def meanings(columns: Sequence[Column], reading: Reading) -> list[Meaning]:
    """The meaning of each column of one table. A unit that nothing states is left empty."""
    settings = reading.settings
    known = {column: meaning for column in columns if (meaning := _known(column, reading))}
    known |= reference_rates(columns, reading)
    known |= svensson_parameters(columns, reading)
    unknown = [column for column in columns if column not in known]
    candidates = zip(unknown, curve_points(unknown, reading), strict=True)
    points = {column: point for column, point in candidates if point}

    declared = {code for code, given in settings.series.items() if given.quote}
    if undeclared := [column for column in points if column.code not in declared]:
        check_nominal(undeclared[0], reading)
    are_prices = settings.quotes == "price" or (not known and not points and _taken_as_prices(columns, reading))
    default = Meaning("price" if are_prices else "other")

    found = []
    for column in columns:
        meaning = known.get(column) or points.get(column) or named_pair(column, default, reading) or default
        if given := settings.series.get(column.code):
            meaning = _overridden(meaning, given.model_dump(exclude_none=True), column)
        found.append(_completed(meaning, column, reading))
    others = [column for column, meaning in zip(columns, found, strict=True) if meaning.quote == "other"]
    _report_others(others, bool(points), reading)
    return found


def _report_others(columns: Sequence[Column], is_beside_curve: bool, reading: Reading) -> None:
    """Name the series that are neither rates nor prices. Beside a curve, one may be a tenor that was missed."""
    codes = [column.code for column in columns if column.code not in reading.settings.series]
    if codes:
        message = (
            f"{first_few(codes)}: not a known rate with a tenor, so read as written and kept off the curve. "
            "To say what it is, use market.series."
        )
        severity: Severity = "warning" if is_beside_curve else "note"
        reading.findings.append(Finding(severity, "not a rate", columns[0].sheet.place, message))


def _known(column: Column, reading: Reading) -> Meaning | None:
    """The meaning that a series' publisher gives it, if its code is known."""
    if re.search(r"FRED observations, units: (?!lin)", column.about.get("context", "")):
        return Meaning("other", provider="fred")
    if meaning := look_up(column.code):
        # A firm that describes a vendor's code itself has its own curves, which must stay together.
        given = reading.settings.series.get(column.code)
        is_described = column.about.get("curve") or (given and given.tenor)
        return None if meaning.provider in VENDORS and is_described else meaning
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


def _taken_as_prices(columns: Sequence[Column], reading: Reading) -> bool:
    """Whether a table without tenors or known codes is read as prices, which a finding then says."""
    settings = reading.settings
    if all(map(_is_headed_as_price, columns)):
        return True
    is_declared = settings.quotes or all(column.code in settings.series for column in columns)
    if is_declared or columns[0].about.get("provider") == "fred" or not all(map(_looks_like_price, columns)):
        return False
    message = "no heading is a tenor or a known code, so the series are read as prices. If not, use market.series."
    reading.assume(columns[0].sheet.place, message)
    return True


def _is_headed_as_price(column: Column) -> bool:
    """Whether a long table's values are headed `price`, and no word about them speaks of rates or bonds."""
    speaks_of_rates = RATE_WORDS.search(plain(words_about(column, column.code)))
    return plain(column.about.get("heading", "")) == "price" and not speaks_of_rates and bool(column.values.min() >= 0)


def _looks_like_price(column: Column) -> bool:
    steps = np.abs(days_between(column.dates))
    is_at_least_weekly = len(steps) > 1 and np.median(steps) <= 7
    looks_like_rate = column.in_percent.any() or RATE_WORDS.search(plain(words_about(column, column.code)))
    return bool(is_at_least_weekly and (column.values > 0).all() and not looks_like_rate)


def _overridden(meaning: Meaning, given: dict[str, Any], column: Column) -> Meaning:
    """The meaning with the fields `given` under market.series. A new kind of quote drops the old one's conventions."""
    given = {field: value for field, value in given.items() if field != "averaged"}
    if given.get("quote") == "price":
        meaning = replace(meaning, pair=None)
    if "pair" in given:
        given |= {"quote": "exchange", "pair": CurrencyPair(*given["pair"].split("/"))}
    is_declared_a_rate = given.get("quote") not in NOT_RATES and ("tenor" in given or "quote" in given)
    if meaning.quote in NOT_RATES and is_declared_a_rate:
        meaning = Meaning(curve=PLAIN_CURVE)
    if given.get("quote", meaning.quote) != meaning.quote:
        meaning = replace(meaning, compounding="", day_count="years")
    meaning = replace(meaning, **given)
    if meaning.quote == "exchange" and meaning.pair is None:
        raise InputError(
            f"market.series.{column.code}: an exchange rate needs its pair. Add one, such as `pair: EUR/USD` for the "
            "price of a euro in dollars."
        )
    if meaning.tenor is None and meaning.quote not in (*NOT_RATES, "svensson"):
        raise InputError(f"market.series.{column.code}: a rate needs its tenor. Add one, such as `tenor: 10Y`.")
    return meaning


def _completed(meaning: Meaning, column: Column, reading: Reading) -> Meaning:
    """The meaning with its gaps filled from the file's words, or else by a stated default. The unit stays open."""
    if meaning.quote in NOT_RATES:
        provider = meaning.provider or column.about.get("provider", "")
        unit = meaning.unit if meaning.quote == "spread" else "none"
        pair = meaning.pair if meaning.quote in ("exchange", "price") else None
        return Meaning(meaning.quote, compounding="none", unit=unit, provider=provider, pair=pair)
    quote = meaning.quote or _labelled_quote(column) or _unlabelled_quote(column, reading)
    meaning = replace(
        meaning,
        quote=quote,
        compounding=meaning.compounding or _labelled_compounding(column),
        curve="" if quote == "forward" else meaning.curve,
        currency=meaning.currency or _labelled_currency(column),
    )
    return meaning if meaning.compounding else _with_usual_conventions(meaning, column, reading)


def _labelled_quote(column: Column) -> str | None:
    label = plain(column.about.get("quote", ""))
    return label if label in get_args(Quote) and label not in ("exchange", "spread") else stated_quote(label)


def _labelled_compounding(column: Column) -> str:
    label = plain(column.about.get("compounding", "")).replace(" ", "")
    if label and label not in get_args(Compounding):
        raise InputError(
            f"{column.at(0)}: the compounding '{label}' is unknown. Use {', '.join(get_args(Compounding))}."
        )
    return label


def _labelled_currency(column: Column) -> str:
    label = column.about.get("currency", "")
    return label if re.fullmatch("[A-Z]{3}", label) else _CURRENCIES.get(label, "")


def _unlabelled_quote(column: Column, reading: Reading) -> str:
    """The kind of quote where no cell gives it: from the settings, the headings and titles, or by default par.

    A word in a title does not overrule the settings. Forward rates can, if the column's own heading says so, or a
    title and the sheet's name together.
    """
    place = column.sheet.place
    given = reading.settings.quotes
    in_heading = stated_quote(words_about(column, column.code))
    in_titles, titles_agree = titled_quote(column)
    said = in_heading or in_titles
    if not given:
        quote = said or "par"
        cause = "as its headings suggest" if said else "since the file does not say"
        message = f"the rates are taken as {quote} rates, {cause}. If not, give --quotes par or zero."
        reading.assume(place, message, doubtful=not said)
        return quote
    if said == "swap" and given == "par":
        return said
    if said in ("forward", "fra") and (in_heading or titles_agree):
        message = f"what it heads as {said} rates is read so, despite --quotes {given}. If wrong, use market.series."
        reading.assume(place, message, doubtful=not in_heading)
        return said
    if said in ("forward", "fra", "zero", "par") and said != given:
        message = (
            f"it speaks of {said} rates, but is read as {given} rates, as --quotes says. If that is wrong, "
            "drop --quotes (market.quotes) or use market.series."
        )
        reading.assume(place, message, doubtful=True)
    return given


def _with_usual_conventions(meaning: Meaning, column: Column, reading: Reading) -> Meaning:
    """The meaning with the compounding and day count that the settings give, or that its kind of quote mostly has."""
    settings = reading.settings
    place = column.sheet.place
    quote = meaning.quote
    if quote in ("par", "swap"):
        if not settings.frequency:
            reading.assume(place, "par rates are taken to pay one coupon a year. If not, give --frequency.")
        return replace(meaning, compounding=COUPON_FREQUENCIES[settings.frequency or 1])
    if quote in ("zero", "forward"):
        if not settings.compounding:
            message = f"{quote} rates are taken as continuously compounded. If not, give --compounding annual."
            reading.assume(place, message)
        return replace(meaning, compounding=settings.compounding or "continuous")
    given = settings.series.get(column.code)
    day_count = given.day_count if given else None
    if not day_count:
        reading.assume(place, f"{quote} rates are taken as ACT/360. If not, set day_count under market.series.")
    compounding = "discount" if quote == "bill" else "simple"
    return replace(meaning, compounding=compounding, day_count=day_count or "act/360")
