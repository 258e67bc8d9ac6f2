"""The headings and cells that say when something is paid."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from curvecast.sources.formats import Cell, is_date, is_number, text_of
from curvecast.sources.holdings._wording import read_wording
from curvecast.sources.layout import bare_number, plain, tenor_label

_TIME_HEADING = re.compile(
    r"(?:(?:calendar|projection|proj|payment|policy|future|cash ?flow|cf|due|end of) )?"
    r"(?P<word>years?|yr|(?:kalender|projektions|zahlungs)?jahre?|annees?|exercice|months?|monate?|mois|quarters?"
    r"|quartal|trimestre|dates?|(?:zahlungs)?(?:datum|termin)|time|t|zeit(?:punkt)?|periode?|term|tenor|maturity"
    r"|laufzeit|fae?lligkeit|echeance)\b(?: end(?:ing)?| de paiement| de projection| t\b)?(?P<rest>.*)"
)
_NUMBERED = re.compile(r"(?i)(?:(?P<year>year|yr|y|jahr|ann[eé]e|t)|month|monat|mois|m)[ _=+]?(?P<number>\d{1,4})")
_ALSO_A_LINE = ("term", "maturity")  # of business, or of benefits
_LATEST_FIRST_YEAR = 12
PERPETUAL = re.compile(
    r"(?i)9999([-/.]\d\d?){2}([ T].*)?|(\w+[-/., ]+){2}9999( .*)?|9999|99991231|2958465"  # not 1.9999 years
    r"|perp\w*\.?|perpétuel(le)?|undated|ewig|unbefristet"
)
CALENDAR_YEAR = re.compile(r"(19|2[01])\d\d")


@lru_cache(maxsize=4096)
def time_unit(heading: Cell) -> str | None:
    """What a heading of times says of their unit, which may be nothing; None if it heads something else."""
    if not isinstance(heading, str) or len(heading) > 60:
        return None
    outside, _, brackets = heading.replace("[", "(").partition("(")
    match = _TIME_HEADING.fullmatch(plain(outside))
    if not match or read_wording(match["rest"], "maturity").rest:
        return None
    for words in (f"{match['rest']} {brackets}", match["word"]):
        wording = read_wording(words, "maturity")
        if wording.periods and not wording.rest:
            return plain(words)
    return "periods" if match["word"].startswith("period") else ""


def as_maturity(cell: Cell) -> str:
    """A time as the column `maturity` takes it: `Year 3` is 3Y, and `Year 2030` is 2030."""
    text = text_of(cell)
    match = _NUMBERED.fullmatch(text)
    if not match:
        return text
    if int(match["number"]) == 0 or (match["year"] and CALENDAR_YEAR.fullmatch(match["number"])):
        return match["number"]
    return match["number"] + ("Y" if match["year"] else "M")


def is_time(cell: Cell) -> bool:
    """Whether a cell is a date, a tenor or a plain number."""
    text = as_maturity(cell)
    return (
        bare_number(text) is not None
        or is_date(text, bare=True)
        or bool((label := tenor_label(text)) and not label.rest)
    )


def is_line_named_like_times(cells: Sequence[Cell], times: Sequence[int], follows_gap: bool) -> bool:
    """Whether a row such as `Term, 500, 400` holds payments under the columns of `times`, and begins no new table."""
    if not any(isinstance(cell, str) and plain(cell.partition("(")[0]) in _ALSO_A_LINE for cell in cells):
        return False
    under = [cells[index] for index in times if cells[index] != ""]
    if not any(map(is_number, under)) or (all(map(is_number, under)) and _count_years(under)):
        return False
    numbers = [number for cell in under if (number := bare_number(text_of(cell))) is not None]
    rises = len(numbers) > 1 and all(earlier < later for earlier, later in pairwise(numbers))
    starts_early = rises and (numbers[0] <= _LATEST_FIRST_YEAR or bool(CALENDAR_YEAR.fullmatch(text_of(numbers[0]))))
    return not (follows_gap and starts_early)


def are_times(cells: Sequence[Cell], is_labelled: bool) -> bool:
    """Whether a row's cells head the columns of a table. Unless it `is_labelled` so, numbers must count the years."""
    if len(cells) < 2 or not all(map(is_time, cells)):
        return False
    return is_labelled or all(bare_number(text_of(cell)) is None for cell in cells) or _count_years(cells)


def _count_years(cells: Sequence[Cell]) -> bool:
    """Whether their numbers begin like 1, 2, 3 or like 2026, 2027."""
    numbers = sorted(number for cell in cells if (number := bare_number(text_of(cell))) is not None)
    are_calendar_years = len(numbers) >= 2 and bool(CALENDAR_YEAR.fullmatch(text_of(numbers[0])))
    are_counted = len(numbers) >= 3 and numbers[0] in (0, 1)
    return (are_calendar_years or are_counted) and all(later == earlier + 1 for earlier, later in pairwise(numbers[:3]))
