"""What headings and titles say: tenors, units, kinds of quote, and the roles of columns."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from curvecast.errors import InputError
from curvecast.sources.formats import Cell, text_of

_UNITS = {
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
    r"|quote",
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


def roles_of(row: Sequence[Cell]) -> dict[str, list[int]]:
    """The positions of the headings that name a date, a tenor, a value and so on."""
    names = [plain(cell) for cell in row[:200]]
    found = {
        role: [i for i, name in enumerate(names) if re.fullmatch(pattern, name)] for role, pattern in _ROLES.items()
    }
    found["value"] = [i for i in found["value"] if i not in found["date"] and not tenor_label(text_of(row[i]))]
    return {role: positions for role, positions in found.items() if positions}


class TenorLabel(NamedTuple):
    years: float
    rest: str  # the words that may name a curve


@lru_cache(maxsize=16_384)
def tenor_label(label: str) -> TenorLabel | None:
    """`3M`, `3 Mo`, `10 Jahre`, `ON`, `1Y6M` or `EUR swap 10Y`. Bare numbers are left to `bare_tenors`."""
    text = _in_ascii(label[:400].lower())
    if re.fullmatch(r"o/?n|overnight|tagesgeld", text):
        return TenorLabel(1 / 365, "")
    if fra := re.fullmatch(r"(?:fra ?)?\d+ ?x ?([1-9]\d*)(?: ?fra)?", text):
        return TenorLabel(int(fra[1]) / 12, "")  # a FRA's tenor is its end
    text = re.sub(rf"\b({'|'.join(_WORDS)})(?=[ -](year|month|week))", lambda word: str(_WORDS[word[1]]), text)
    index = _INDEX.search(text)
    text = _INDEX.sub(" ", text)
    matches = list(_TENOR.finditer(text))
    joined = (
        len(matches) == 2
        and matches[1].start() - matches[0].end() <= 1
        and (matches[0][2][0], matches[1][2][0]) == ("y", "m")
    )
    if (len(matches) != 1 and not joined) or re.search(r"\d ?(-|x|to|/) ?\d", text):
        return None
    years = sum(float(match[1].replace(",", ".")) / _per_year(match[2]) for match in matches)
    rest = " ".join(_FILLER.sub(" ", plain(_TENOR.sub(" ", text))).split())
    if index:
        rest = f"{rest} vs {index[1]}m".strip()
    return TenorLabel(years, rest) if (int(index[1]) / 13 if index else 0) < years <= 200 else None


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
    return re.sub(r"^(\d+j)0$", r"\1", text)  # the Swiss National Bank's 10J0


def with_decimal_points(labels: Sequence[str]) -> list[str]:
    """`1_5Y` is 1.5Y, unless a neighbour such as `1_10Y` shows that the first number is something else."""
    found = [match for label in labels for match in _UNDERSCORED.finditer(label)]
    if all(match[1] == "0" or match[2] in ("0", "00", "25", "5", "50", "75") for match in found):
        return [_UNDERSCORED.sub(r"\1.\2", label) for label in labels]
    return list(labels)


def is_tenor_unit(text: str) -> bool:
    return bool(re.fullmatch(_ANY_UNIT, text.lower()))


def _per_year(unit: str) -> float:
    return next(count for count, pattern in _UNITS.items() if re.fullmatch(pattern, unit))


def bare_number(label: str) -> float | None:
    match = re.fullmatch(r"X?(\d{1,5}(?:[.,]\d+)?|[.,]\d+)", label, re.ASCII)
    return float(match[1].replace(",", ".")) if match else None


def unit_first_tenors(labels: Sequence[str]) -> list[float] | None:
    """`m3, y1, y10`, but only if all are like that and one is in years: M1 and M2 are money."""
    matches = [match for label in labels if (match := _UNIT_FIRST.fullmatch(label.lower())) and int(match[2])]
    if len(matches) < max(len(labels), 2) or not any(match[1][0] == "y" for match in matches):
        return None
    return [int(match[2]) / _per_year(match[1]) for match in matches]


def bare_tenor_unit(numbers: Sequence[float], heading: str, place: str) -> tuple[str, bool | None]:
    """`years`, `months` or `days` for bare numbers, and whether that is doubtful; None if the heading says it."""
    said = [
        name
        for name, words in {"years": r"years?|jahren?", "months": r"months?|monaten?", "days": r"days|tagen?"}.items()
        if re.search(rf"\b({words})\b", heading)
    ]
    if len(said) == 1:
        return said[0], None
    longest, whole = max(numbers), all(number % 1 == 0 for number in numbers)
    monthly_up_to = 12 if 24 in numbers else 4
    quarterly = all(number % 3 == 0 for number in numbers if number > monthly_up_to)
    like_months = whole and longest >= 12 and quarterly and len(numbers) > 2
    if longest <= 150 and not like_months:
        annual = set(numbers) >= set(range(1, int(longest) + 1)) and longest % 12 != 0  # 1 to 120 may be months
        return "years", longest > 60 and not annual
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
    found = [
        unit for unit, pattern in patterns.items() if re.search(rf"{lead}(?:{pattern})", text.lower().replace("_", " "))
    ]
    return found[0] if len(found) == 1 else None


def stated_quote(text: str) -> str | None:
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
