"""The units and currencies that a heading, title or cell names, in English, German or French."""

import re
from dataclasses import dataclass

from curvecast.sources.holdings._money_names import CODES, MONEY, NAMES, SYMBOLS, currency_of
from curvecast.sources.layout import plain

_SCALES = {
    1e9: r"billions?|bns?|blns?|bill?|mlds?|mrd|mia|milliarden?|milliards?|mds?",
    1e6: r"millions?|millionen|mios?|mill?|mlns?|mns?|mm|(?:1 ?)?000 ?000s?",
    1e3: r"thousands?|thous?|tausend(?:en?)?|taus|tsd|ths|th?sn?ds?|tds|milliers?|mille|x? ?1 ?000s?|000s?",
}
SCALE_WORD = "|".join(_SCALES.values())
_LETTERS = {"k": 1e3, "t": 1e3, "m": 1e6, "b": 1e9}
_PERIODS = {
    1.0: r"years?|yrs?|y|jahren?|jahr|j|ans?|annees?",
    4.0: r"quarters?|qtrs?|q|quartalen?|quartal|trimestres?|trim",
    12.0: r"months?|mn?ths?|mos?|monaten?|monat|mons?|mte?|mois",
    365 / 7: r"weeks?|wks?|w|wochen?|wo|semaines?",
    365.0: r"days?|dys?|d|tagen?|tg|jrs|jours?",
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
    for symbol, code in SYMBOLS.items():
        text = re.sub(symbol, f" {code} ", text)
    words = plain(text.replace("%", " percent ").replace("‰", " promille "))
    words = re.sub(rf"\b(k|t|m|mio|mrd|tsd|md)({CODES}|euros?|kr)\b", r"\1 \2", words)
    words = re.sub(rf"\b({CODES})(k|m|mm|mn|mio|bn|000s?)\b", r"\1 \2", words)
    for name, code in NAMES.items():
        words = re.sub(rf"\b(?:{name})\b", code, words)
    return words


def read_wording(text: str, column: str = "") -> Wording:
    """`column` is the one that the text heads, which decides what a lone `m` is. Titles go to `read_statement`."""
    words = words_of(text)
    divisors, words = _take(_RATES, words)
    scales: set[float] = set()
    periods: set[float] = set()
    if column in ("maturity", "frequency"):
        periods, words = _take(_PERIODS, "months" if words == "m" else re.sub(r"\b(dd? mm|mm dd?)\b", " ", words))
    else:
        scales, words = _take(_SCALES, re.sub(r"\b(dd mm|mm dd|tt mm|yyyy mm)\b", " ", words))
        for letter, scale in _LETTERS.items():
            alone = (
                rf"\b{letter}\b" if column else rf"(?<={CODES.replace('|', ' |')} ){letter}\b|(?<=dollar ){letter}\b"
            )
            words, count = re.subn(rf"{alone}|\b{letter}(?= {MONEY}\b)|\b(?:in|en) {letter}$", " ", words)
            if count:
                scales.add(scale)
    currencies = set(map(currency_of, re.findall(rf"\b{MONEY}\b", words)))
    rest = _FILLER.sub(" ", re.sub(rf"\b{MONEY}\b", " ", words))
    return Wording(
        frozenset(scales), frozenset(currencies), frozenset(periods), frozenset(divisors), " ".join(rest.split())
    )


def scales_in(words: str) -> set[float]:
    """The scales among plain words, whatever they are said of."""
    return set(read_wording(words, "amount").scales)


def _take(patterns: dict[float, str], words: str) -> tuple[set[float], str]:
    """The keys whose pattern occurs, and the words that are left."""
    found = set()
    for key, pattern in patterns.items():
        words, count = re.subn(rf"\b(?:{pattern})\b", " ", words)
        if count:
            found.add(key)
    return found, " ".join(words.split())
