"""The units and currencies that a heading, title or cell names, in English, German or French."""

import re
from dataclasses import dataclass

from curvecast.sources._labels import plain

_CODES = (
    "eur|usd|gbp|chf|jpy|sek|nok|dkk|isk|pln|czk|huf|ron|bgn|cad|aud|nzd|cny|hkd|sgd|krw|inr|brl|mxn|zar|twd|thb|myr"
)
_SYMBOLS = {
    r"US ?\$|U\$": "USD",
    r"\bCA?\$": "CAD",
    r"\bAU?\$": "AUD",
    r"\bHK\$": "HKD",
    r"\bNZ\$": "NZD",
    r"\bS\$": "SGD",
    r"\bR\$": "BRL",
    r"\$": "$",
    "€": "EUR",
    "£": "GBP",
    "[¥￥]": "JPY",
    "₹": "INR",
    "₩": "KRW",
}
ANY_DOLLAR = "$"  # the sign alone does not say which
DOLLARS = frozenset({"USD", "CAD", "AUD", "NZD", "HKD", "SGD", "TWD", "MXN"})
_CURRENCY_NAMES = {
    "euros?": "eur",
    "us dollars?": "usd",
    "(pounds? |livres? |pfund )?sterling|pounds?|pfund": "gbp",
    "(swiss |schweizer )?(francs?|franken)( suisses?)?|sfr": "chf",
    "yens?": "jpy",
}
_MONEY = rf"(?:{_CODES}|dollars?)"
_SCALES = {
    1e9: r"billions?|bn|bln|mrd|mia|milliarden?|milliards?|mds?",
    1e6: r"millions?|millionen|mio|mill?|mln|mn|mm|(?:1 ?)?000 ?000s?",
    1e3: r"thousands?|tausend(?:en?)?|tsd|ths|thsd|tds|milliers?|mille|x? ?1 ?000s?|000s?",
}
_LETTERS = {"k": 1e3, "t": 1e3, "m": 1e6, "b": 1e9}
_PERIODS = {
    1.0: r"years?|yrs?|y|jahren?|jahr|j|ans?|annees?",
    4.0: r"quarters?|quartalen?|trimestres?",
    12.0: r"months?|mths?|mos?|monaten?|monat|mon|mois",
    365 / 7: r"weeks?|wochen?|semaines?",
    365.0: r"days?|d|tagen?|jours?",
}
_RATES = {
    1e4: r"bps?|basis ?points?|basispunkten?|points? de base|pb|pdb",
    1e3: r"per mille|promille|pour mille",
    1e2: r"per ?cent(?:age)?|pct|prozent|pour ?cent(?:age)?",
    1.0: r"decimals?|decimale|dezimal|fraction",
}
_FILLER = re.compile(
    r"\b(in|en|of|de|d|des|du|as|at|a|an|the|or|oder|ou|and|to|per|pro|par|p|no|nominal|notional|face|value|date|datum"
    r"|rate|payments?|zahlungen|paiements?|times|annual|annum|optional|dirty|total|units?|remaining|yyyy|mm|dd|tt|jjjj)\b"
)


@dataclass(frozen=True)
class Wording:
    """What a text says of its numbers. A set with several members is a contradiction."""

    scales: frozenset[float] = frozenset()  # units of currency in one written unit
    currencies: frozenset[str] = frozenset()
    periods: frozenset[float] = frozenset()  # written units in a year
    divisors: frozenset[float] = frozenset()  # written units in a rate of one
    rest: str = ""  # the words that are not understood


def words_of(text: str) -> str:
    """Plain words, with signs of currency and percent spelled out, and `TEUR` or `EURm` parted."""
    for symbol, code in _SYMBOLS.items():
        text = re.sub(symbol, " dollar " if code == ANY_DOLLAR else f" {code} ", text)
    words = plain(text.replace("%", " percent ").replace("‰", " promille "))
    words = re.sub(rf"\b(k|t|m|mio|mrd|tsd|md)({_CODES}|euros?)\b", r"\1 \2", words)
    words = re.sub(rf"\b({_CODES})(k|m|mm|mn|mio|bn|000s?)\b", r"\1 \2", words)
    for name, code in _CURRENCY_NAMES.items():
        words = re.sub(rf"\b(?:{name})\b", code, words)
    return words


def read_wording(text: str, column: str = "") -> Wording:
    """`column` is the one that the text heads, which decides what a lone `m` is. Without it, this is running text."""
    words = words_of(text)
    if not column:
        # "A fund of 250 million" states a sum, not a unit.
        words = re.sub(
            r"\b(?!1 |000 |1000 )\d{1,3}( \d{1,3})* (000|million\w*|mio|thousand|billion|mrd|bn)\b", " ", words
        )
    divisors, words = _take(_RATES, words)
    scales: set[float] = set()
    periods: set[float] = set()
    if column in ("maturity", "frequency"):
        periods, words = _take(_PERIODS, "months" if words == "m" else re.sub(r"\b(dd? mm|mm dd?)\b", " ", words))
    else:
        scales, words = _take(_SCALES, re.sub(r"\b(dd mm|mm dd|tt mm|yyyy mm)\b", " ", words))
        for letter, scale in _LETTERS.items():
            alone = (
                rf"\b{letter}\b" if column else rf"(?<={_CODES.replace('|', ' |')} ){letter}\b|(?<=dollar ){letter}\b"
            )
            words, count = re.subn(rf"{alone}|\b{letter}(?= {_MONEY}\b)|\b(?:in|en) {letter}$", " ", words)
            if count:
                scales.add(scale)
    named = re.findall(rf"\b{_MONEY}\b", words)
    currencies = {ANY_DOLLAR if name.startswith("dollar") else name.upper() for name in named}
    rest = _FILLER.sub(" ", re.sub(rf"\b{_MONEY}\b", " ", words))
    return Wording(
        frozenset(scales), frozenset(currencies), frozenset(periods), frozenset(divisors), " ".join(rest.split())
    )


def _take(patterns: dict[float, str], words: str) -> tuple[set[float], str]:
    """The keys whose pattern occurs, and the words that are left."""
    found = set()
    for key, pattern in patterns.items():
        words, count = re.subn(rf"\b(?:{pattern})\b", " ", words)
        if count:
            found.add(key)
    return found, " ".join(words.split())
