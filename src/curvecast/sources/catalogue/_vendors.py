"""Refinitiv's and Bloomberg's codes for swaps, overnight-index swaps, FRAs and deposits.

A code names the floating index, and each index has a curve of its own: `eur-swap` for the currency's usual one,
`eur-swap-3m` for another term of it, and `eur-ois` or `eur-estr` for an overnight rate.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from curvecast.schemas import parse_tenor
from curvecast.sources.catalogue._meaning import Meaning

VENDORS = ("refinitiv", "bloomberg")


class _Index(NamedTuple):
    """The index that a currency's swaps usually pay."""

    letters: str  # in Refinitiv's codes, such as E for Euribor
    months: int


_USUAL_INDEX = {
    "EUR": _Index("E", 6),
    "USD": _Index("L", 3),
    "GBP": _Index("L", 6),
    "JPY": _Index("L", 6),
    "CHF": _Index("L", 6),
    "CAD": _Index("BA", 3),
    "AUD": _Index("AB", 6),
    "NZD": _Index("NB", 3),
    "SEK": _Index("S", 3),
    "NOK": _Index("O", 6),
    "DKK": _Index("C", 6),
    "PLN": _Index("W", 6),
    "HUF": _Index("B", 6),
    "CZK": _Index("PR", 6),
}
_ACT_365 = {"GBP", "CAD", "AUD", "NZD", "PLN", "HKD", "SGD", "ZAR", "INR", "KRW", "THB", "MYR", "CNY", "ILS"}
_OVERNIGHT_ACT_365 = _ACT_365 | {"JPY", "NOK"}
_ANNUAL_OIS = {"EUR", "USD", "GBP", "JPY", "CHF", "AUD", "NZD", "SEK", "NOK", "DKK"}
_FREQUENCIES = {"A": "annual", "S": "semiannual", "Q": "quarterly"}


def _swap_curve(currency: str, months: int | None = None, letters: str | None = None) -> str:
    """The name of an index's curve. What is not given is as for the currency's usual index."""
    usual = _USUAL_INDEX.get(currency)
    name = f"{currency.lower()}-swap"
    if letters and (usual is None or letters != usual.letters):
        return f"{name}-{months}{letters.lower()}"
    is_usual = months is None or (usual is not None and months == usual.months)
    return name if is_usual else f"{name}-{months}m"


def _money_market_day_count(currency: str) -> str:
    return "years" if currency in _ACT_365 else "act/360"


def _swap(currency: str, compounding: str, curve: str | None = None) -> Meaning:
    return Meaning("swap", compounding=compounding, curve=curve or _swap_curve(currency), currency=currency)


def _ois(currency: str, index: str = "ois") -> Meaning:
    """An overnight-index swap. Where the fixed leg is not known to be annual, its frequency stays open."""
    swap = _swap(currency, "annual" if currency in _ANNUAL_OIS else "", f"{currency.lower()}-{index}")
    return replace(swap, day_count="years" if currency in _OVERNIGHT_ACT_365 else "act/360")


def _deposit(currency: str, tenor: str) -> Meaning:
    day_count = _money_market_day_count(currency)
    return Meaning("deposit", _years(tenor), "simple", day_count, _swap_curve(currency), currency)


def _fra(currency: str, start: int, end: int) -> Meaning | None:
    """A FRA from `start` to `end`, in months. Its tenor is its end, and its length names the index."""
    if end <= start:
        return None
    curve = _swap_curve(currency, end - start)
    return Meaning("fra", end / 12, "simple", _money_market_day_count(currency), curve, currency)


def _years(tenor: str) -> float:
    return parse_tenor({"ON": "1D", "SW": "1W"}.get(tenor, tenor))


def _refinitiv_swap(match: re.Match[str]) -> Meaning:
    """As in EURAB6E10Y=: annual, bond basis (M: money market), against six-month Euribor, for ten years."""
    currency, frequency, basis, months, letters, tenor = match.groups()
    swap = _swap(currency, _FREQUENCIES[frequency], _swap_curve(currency, int(months), letters))
    day_count = _money_market_day_count(currency) if basis == "M" else "years"
    return replace(swap, tenor=_years(tenor), day_count=day_count)


_TENOR = r"(SW|\d\d?[WMY])"
_REFINITIV_OIS = {"EUREST": _ois("EUR", "estr"), "EUREON": _ois("EUR"), "USDSROIS": _ois("USD", "sofr")}
_REFINITIV: dict[str, Callable[[re.Match[str]], Meaning | None]] = {
    rf"([A-Z]{{3}})([ASQ])([BM])([136])([A-Z]{{1,2}}){_TENOR}": _refinitiv_swap,
    rf"([A-Z]{{3}}){_TENOR}OIS": lambda m: replace(_ois(m[1]), tenor=_years(m[2])),
    rf"({'|'.join(_REFINITIV_OIS)}){_TENOR}": lambda m: replace(_REFINITIV_OIS[m[1]], tenor=_years(m[2])),
    r"([A-Z]{3})(\d\d?)X(\d\d?)F": lambda m: _fra(m[1], int(m[2]), int(m[3])),
    r"([A-Z]{3})(?:IBOR)?(ON|SW|\d\d?[WMY])D": lambda m: _deposit(m[1], m[2]),
}

_BLOOMBERG_SWAPS = {
    "EUSA": _swap("EUR", "annual"),
    "USSW": _swap("USD", "semiannual"),
    "USSWAP": _swap("USD", "semiannual"),
    "BPSW": _swap("GBP", "semiannual"),
    "JYSW": _swap("JPY", "semiannual"),
    "SFSW": _swap("CHF", "annual"),
    "CDSW": _swap("CAD", "semiannual"),
    "SKSW": _swap("SEK", "annual"),
    "NKSW": _swap("NOK", "annual"),
    "DKSW": _swap("DKK", "annual"),
    "EUSWE": _ois("EUR"),
    "EESWE": _ois("EUR", "estr"),
    "USSO": _ois("USD"),
    "USOSFR": _ois("USD", "sofr"),
    "BPSWS": _ois("GBP"),
    "JYSO": _ois("JPY"),
    "SFSNT": _ois("CHF", "saron"),
}
_BLOOMBERG_CURRENCIES = {"EU": "EUR", "US": "USD", "BP": "GBP", "JY": "JPY", "SF": "CHF"}
_TERM = r"([1-3]Z|\d?[A-K]|\d\d?)"
_EURIBOR_3M = _swap("EUR", "annual", _swap_curve("EUR", 3))


def _months(term: str) -> int:
    """Bloomberg writes years as a number and months as a letter, so that C is 3 months and 1F is 18."""
    if term.isdigit():
        return 12 * int(term)
    return 12 * int(term[:-1] or 0) + ord(term[-1]) - ord("A") + 1


def _at_term(meaning: Meaning, term: str) -> Meaning:
    return replace(meaning, tenor=parse_tenor(f"{term[0]}W" if term.endswith("Z") else f"{_months(term)}M"))


_BLOOMBERG: dict[str, Callable[[re.Match[str]], Meaning | None]] = {
    rf"({'|'.join(_BLOOMBERG_SWAPS)}){_TERM}": lambda m: _at_term(_BLOOMBERG_SWAPS[m[1]], m[2]),
    rf"EUSW{_TERM}V3": lambda m: _at_term(_EURIBOR_3M, m[1]),
    r"(EU|US|BP|JY|SF)FR(\d[\dA-K])(\d?[A-K]|\d)": lambda m: _fra(
        _BLOOMBERG_CURRENCIES[m[1]], _months(m[2]), _months(m[3])
    ),
    r"(?:EUR0|(US|BP|JY|SF)00)(\d\d[WM])": lambda m: _deposit(_BLOOMBERG_CURRENCIES[m[1] or "EU"], m[2]),
}

# Around the code stand a contributor, as in USD30YOIS=ICAP and EUSA10 BGN Curncy, and Bloomberg's market sector.
_RULES = [
    *((re.compile(rf"{code}=[A-Z]{{0,4}}", re.ASCII), rule, "refinitiv") for code, rule in _REFINITIV.items()),
    *(
        (re.compile(rf"{code}(?:(?:[ _.]+[A-Z]{{3,4}})?[ _.]+(?:CURNCY|INDEX))?", re.ASCII), rule, "bloomberg")
        for code, rule in _BLOOMBERG.items()
    ),
]


def vendor_meaning(code: str) -> Meaning | None:
    """The meaning of a code in capitals. Vendors quote in percent, but the unit is left to the file and settings."""
    for pattern, rule, vendor in _RULES:
        if (match := pattern.fullmatch(code)) and (meaning := rule(match)):
            return replace(meaning, provider=vendor)
    return None
