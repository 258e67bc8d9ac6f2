"""What headings and titles say: tenors, units, kinds of quote, and the roles of columns."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from curvecast.errors import InputError
from curvecast.sources.formats import Cell, text_of

_UNITS = {  # by how many make a year
    1.0: "y|yrs?|years?|j|jahren?|jahr|a|ans?|anos?|anni|anno|jaar",
    12.0: "m|mos?|mths?|months?|monaten?|monat|mois|mes|meses|mesi",
    365 / 7: "w|wks?|weeks?|wochen?|semaines?",
    365.0: "d|days?|tage?|jours?",
}
_ANY_UNIT = "|".join(_UNITS.values())
_TENOR = re.compile(rf"(?<![\d.,])(\d+(?:[.,]\d+)?)[ _.-]?({_ANY_UNIT})(?![a-z])\.?")
_FRACTIONS = {"¼": ".25", "½": ".5", "¾": ".75"}
_INDEX = re.compile(r"(?<![a-z])(?:vs?|versus|against|gegen)[ ._]*(1|3|6|12) ?m(?![a-z])")  # a swap's floating leg
_UNDERSCORED = re.compile(rf"(?i)(?<![a-z\d])(\d\d?)_(\d+)(?=[ _]?(?:{_ANY_UNIT})(?![a-z]))")
_JOINED_INSTRUMENT = r"(?i)(\d[{units}])(ois|irs|swap)(?![a-z])"
_UNIT_FIRST = re.compile(r"(y|m|year|month)[ _]?(\d+)")
_WORDS = {
    "one": 1,
    "two": 2,
    "three": 3,
    "four": 4,
    "five": 5,
    "six": 6,
    "seven": 7,
    "ten": 10,
    "twenty": 20,
    "thirty": 30,
}
_NUMBER_WORD = re.compile(rf"\b({'|'.join(_WORDS)})(?=[ -](year|month|week))")
_LONGEST_TENOR = 200  # years
_FILLER = re.compile(
    r"\b(x|r|p|in|of|at|bc|rates?|yields?|zins|zinssatz|rendite|taux|maturity|tenor|laufzeit|rlz|percent|prozent|pct"
    r"|bps?|basis points?|decimals?|zero|spot|par|coupon|p a|mid)\b"
)
RATE_WORDS = re.compile(
    r"rate|yield|swap|zins|rendite|taux|bond|bund|gilt|treasur|zero|spot|ibor|ois|eonia|estr|sofr|sonia|govern|deposit"
    r"|\byld\b"
)
NO_CURVE_WORDS = re.compile(
    r"spread|change|\bchg|inflation|\bcpi|\bvol|break ?even|\breal\b|\btips\b|return|price|growth|\bdiff|premium"
    r"|discount factor|\bcds\b|moving|\bstd|(?<!overnight )indexed(?! swap)|linker|index linked"
)
_ROLES = {
    "date": r"dates?|datum|day|tag|time ?period|period|observation date|as ?of( date)?|stichtag|fecha|data|time"
    r"|timestamp|(trade|value|valuation|reference|quote|curve|business) date|ref date|zeit|month|monat",
    "tenor": r"(tenor|maturity|maturities|term|laufzeit|restlaufzeit|maturite|echeance|ttm)( \w+){0,2}|years|jahre"
    r"|months",
    "series": r"key|series( id| code| key| name)?|bbk id|code|ticker|symbol|id|variable|reihe|instrument|name",
    "value": r"(\w+ )?(rate|yield|value|zins|zinssatz|wert|rendite|taux)( \w+){0,3}|zero|spot|par|price|close|kurs|mid"
    r"|quote|(px )?(bid|ask|offer|mid)( price)?|geld|brief",
    "curve": r"curve( name| id)?|kurve|market",
    "quote": r"quote|((quote|rate) )?type|kind",
    "compounding": r"compounding",
    "currency": r"currency|ccy|wahrung",
    "unit": r"units?|einheit|bbk unit",
    "title": r"title|bbk title( eng)?|description",
    "vintage": r"realtime start",
}


def plain(cell: Cell) -> str:
    """Lower-case words without accents or punctuation."""
    text = unicodedata.normalize("NFKD", text_of(cell)[:400].lower())
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in text if not unicodedata.combining(c))))


def filled_from_left(cells: Sequence[str]) -> list[str]:
    """The cells with each gap filled from the left: a merged cell holds its text in its first column."""
    filled: list[str] = []
    for cell in cells:
        filled.append(cell or (filled[-1] if filled else ""))
    return filled


def roles_of(row: Sequence[Cell]) -> dict[str, list[int]]:
    """The positions of the headings that name a date, a tenor, a value and so on."""
    names = [plain(cell) for cell in row[:200]]
    found = {
        role: [i for i, name in enumerate(names) if re.fullmatch(pattern, name)] for role, pattern in _ROLES.items()
    }
    found["value"] = [i for i in found["value"] if i not in found["date"] and not tenor_label(text_of(row[i]))]
    return {role: positions for role, positions in found.items() if positions}


class TenorLabel(NamedTuple):
    """A heading that gives a tenor."""

    years: float
    rest: str  # the words that may name a curve


@lru_cache(maxsize=16_384)
def tenor_label(label: str) -> TenorLabel | None:
    """The tenor in `3M`, `3 Mo`, `10 Jahre`, `ON`, `1Y6M` or `EUR swap 10Y`. A bare number is left to `bare_number`."""
    text = _in_ascii(label[:400].lower())
    if re.fullmatch(r"o/?n|overnight|tagesgeld", text):
        return TenorLabel(1 / 365, "")
    if fra := re.fullmatch(r"(?:fra ?)?\d+ ?x ?([1-9]\d*)(?: ?fra)?", text):
        return TenorLabel(int(fra[1]) / 12, "")  # a FRA's tenor is its end
    text = _NUMBER_WORD.sub(lambda word: str(_WORDS[word[1]]), text)
    index = _INDEX.search(text)
    text = _INDEX.sub(" ", text)
    years = _years_in(text)
    shortest = int(index[1]) / 13 if index else 0  # a swap lasts at least one period of its index
    if years is None or not shortest < years <= _LONGEST_TENOR:
        return None
    other_words = plain(_TENOR.sub(" ", text))
    rest = _FILLER.sub(" ", other_words).split()
    if index:
        rest += ["vs", f"{index[1]}m"]
    return TenorLabel(years, " ".join(rest))


def _years_in(text: str) -> float | None:
    """The one tenor in a text, which may have two parts as `1y6m` has. A range such as `1-5y` is none."""
    parts = list(_TENOR.finditer(text))
    is_one_tenor = len(parts) == 1 or (len(parts) == 2 and _are_years_and_months(*parts))
    is_range = re.search(r"\d ?(-|x|to|/) ?\d", text)
    if is_range or not is_one_tenor:
        return None
    return sum(float(part[1].replace(",", ".")) / _per_year(part[2]) for part in parts)


def _are_years_and_months(first: re.Match[str], second: re.Match[str]) -> bool:
    are_adjacent = second.start() - first.end() <= 1
    return are_adjacent and first[2].startswith("y") and second[2].startswith("m")


def _in_ascii(text: str) -> str:
    """Other ways to write a tenor, in the usual one."""
    text = re.sub(r"(?:(\d+) ?)?([¼½¾])", lambda match: (match[1] or "0") + _FRACTIONS[match[2]], text)
    text = re.sub(r"[ヶヵケカか个個]月", "m", text)
    if "月" not in text:  # or it is a date
        text = text.replace("年", "y")
    text = unicodedata.normalize("NFKD", text).replace("\N{FRACTION SLASH}", "/")
    text = text.encode("ascii", "ignore").decode().strip()
    text = _UNDERSCORED.sub(lambda match: f"0.{match[2]}" if match[1] == "0" else match[0], text)
    text = re.sub(r"(?<=[a-z]{2})\.(?=\d)", " ", text)  # BD.CDN.2YR
    text = re.sub(_JOINED_INSTRUMENT.format(units="dwy"), r"\1 \2", text)  # 3MOIS alone may be French
    return re.sub(r"^(\d+j)0$", r"\1", text)  # the Swiss National Bank's 10J0


def with_decimal_points(labels: Sequence[str]) -> list[str]:
    """The labels with `1_5Y` as 1.5Y, unless a neighbour such as `1_10Y` shows that the 1 is something else."""
    found = [match for label in labels for match in _UNDERSCORED.finditer(label)]
    if all(match[1] == "0" or match[2] in ("0", "00", "25", "5", "50", "75") for match in found):
        return [_UNDERSCORED.sub(r"\1.\2", label) for label in labels]
    return list(labels)


def with_instruments_apart(labels: Sequence[str]) -> list[str]:
    """The labels with `3MOIS` as `3M OIS`, if a neighbour such as `10YOIS` shows that it is not French for months."""
    if any(re.search(_JOINED_INSTRUMENT.format(units="dwy"), label) for label in labels):
        return [re.sub(_JOINED_INSTRUMENT.format(units="dwmy"), r"\1 \2", label) for label in labels]
    return list(labels)


def is_tenor_unit(text: str) -> bool:
    """Whether a text is a tenor's unit alone, such as `M` or `years`."""
    return bool(re.fullmatch(_ANY_UNIT, text.lower()))


def _per_year(unit: str) -> float:
    return next(count for count, pattern in _UNITS.items() if re.fullmatch(pattern, unit))


def bare_number(label: str) -> float | None:
    """The number in a label without a unit, such as `10`, `0,5` or R's `X10`."""
    match = re.fullmatch(r"X?(\d{1,5}(?:[.,]\d+)?|[.,]\d+)", label, re.ASCII)
    return float(match[1].replace(",", ".")) if match else None


def unit_first_tenors(labels: Sequence[str]) -> list[float] | None:
    """The years of `m3, y1, y10`, but only if all are like that and one is in years: M1 and M2 are money."""
    matches = [match for label in labels if (match := _UNIT_FIRST.fullmatch(label.lower())) and int(match[2])]
    if len(matches) < max(len(labels), 2) or not any(match[1][0] == "y" for match in matches):
        return None
    return [int(match[2]) / _per_year(match[1]) for match in matches]


def stated_tenor_unit(words: str) -> str | None:
    """`years`, `months` or `days`, if plain words name just one of them."""
    patterns = {"years": r"years?|jahren?", "months": r"months?|monaten?", "days": r"days|tagen?"}
    found = [unit for unit, pattern in patterns.items() if re.search(rf"\b({pattern})\b", words)]
    return found[0] if len(found) == 1 else None


def likely_tenor_unit(numbers: Sequence[float], place: str) -> tuple[str, bool]:
    """`years` or `months`, judged from tenors that are bare numbers, and whether that is doubtful."""
    longest = max(numbers)
    are_whole = all(number % 1 == 0 for number in numbers)
    monthly_up_to = 12 if 24 in numbers else 4
    are_quarterly = all(number % 3 == 0 for number in numbers if number > monthly_up_to)
    look_like_months = are_whole and are_quarterly and longest >= 12 and len(numbers) > 2
    if longest <= 150 and not look_like_months:
        has_every_year = set(numbers) >= set(range(1, int(longest) + 1))
        is_annual_grid = has_every_year and longest % 12 != 0  # 1 to 120 may be months
        return "years", longest > 60 and not is_annual_grid
    if 72 <= longest <= 600 and (12 in numbers or 24 in numbers):
        return "months", True
    raise InputError(
        f"{place}: the tenors {min(numbers):g} to {longest:g} could be years, months or days. "
        "Write them like 3M and 10Y, or give --tenor-unit (market.tenor_unit)."
    )


def stated_unit(text: str, running: bool = False) -> str | None:
    """The one unit that a heading names. In `running` text it counts only as `in percent` or `(bp)`."""
    lead = r"(?:\bin |[(\[,:] ?|^)" if running else ""
    patterns = {
        "percent": r"(?<![\d ]\d)(?<!\d)%|per ?cent|prozent|pcpa|pct\b",
        "bp": r"(?<![a-z\d])bps?\b|basis ?p",
        "decimal": r"decimals?\b(?! (pl|co|po|ma|se))",
    }
    words = text.lower().replace("_", " ")
    found = [unit for unit, pattern in patterns.items() if re.search(rf"{lead}(?:{pattern})", words)]
    return found[0] if len(found) == 1 else None


def stated_quote(text: str) -> str | None:
    """The kind of quote that a text speaks of. Of several, the first here wins: a `zero swap rate` is a zero rate."""
    words = plain(text)
    patterns = {
        "fra": r"\bfra\b|^\d+ ?x ?\d+\b",
        "forward": r"forward|\bfwd",
        "zero": r"\bzero|\bspot|nullkupon",
        "par": r"\bpar\b",
        "swap": r"swap|\bois\b",
        "deposit": r"deposit",
    }
    return next((quote for quote, pattern in patterns.items() if re.search(pattern, words)), None)
