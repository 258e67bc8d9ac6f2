"""The unit of each column of a block: from its heading, or else from a title or the sheet's name."""

import re

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources._labels import plain
from curvecast.sources._numbers import is_number
from curvecast.sources.holdings._blocks import Block, row_text
from curvecast.sources.holdings._styles import shown_text, shows_scaled
from curvecast.sources.holdings._wording import Wording, read_wording

_LIKE_A_UNIT = re.compile(
    r"\b(\d{3}|10+|x\d+|clean|price|kurs|prix|cours|hundreds?|hundert|centaines?|lakhs?|crores?|cents?|pence|rappen"
    r"|local|foreign|fremdwahrung|half|semi|halbjahren?|semestres?|periods?|perioden?|monthly|quarterly|cumul\w+|kumul\w+)\b"
)
_TERM_IN_TITLE = re.compile(r"\b(in|en) (months|monaten|mois|days|tagen|jours|weeks|wochen)\b|^(months|monate|mois)$")


def column_wording(block: Block, name: str, findings: list[Finding]) -> Wording:
    """What a heading says. What is not understood is refused if it looks like a unit, and else warned of."""
    qualifier = block.qualifier(name)
    wording = read_wording(qualifier, name)
    place = block.sheet.at(block.header, name)
    units = (wording.scales, wording.periods, wording.divisors)
    misplaced = wording.scales if name == "coupon" else wording.divisors
    is_unknown = wording.rest and (_LIKE_A_UNIT.search(wording.rest) or re.match(r"(in|en) \w+$", plain(qualifier)))
    if misplaced or is_unknown or any(len(unit) > 1 for unit in units):
        raise InputError(
            f"{place}: the unit '{qualifier}' is not understood. Give whole amounts, years, coupons like 2.5% and "
            "payments a year, and remove it from the heading."
        )
    if wording.rest:
        message = f"'{qualifier}' in the heading is not understood in full: '{wording.rest}' changes no number."
        findings.append(Finding("warning", "not read", place, message))
    return wording


def titles(block: Block) -> list[str]:
    return [row_text(block.sheet, row) for row in block.titles] + [block.sheet.name]


def periods_a_year(block: Block, name: str, context: list[str], findings: list[Finding]) -> float:
    """How many of a maturity's or frequency's written units make a year."""
    periods = column_wording(block, name, findings).periods
    if name == "maturity" and not periods and any(map(is_number, block.cells(name))):
        for text in titles(block) + context:
            if _TERM_IN_TITLE.search(plain(text)):
                raise InputError(
                    f"{block.sheet.place}: '{text[:60]}' may give the maturities' unit. Put it in the heading, "
                    "like 'maturity (months)' or 'maturity (years)'."
                )
    return max(periods, default=1.0)


def money_scale(block: Block, name: str, context: list[str], findings: list[Finding]) -> float:
    """Units of currency in one written unit. `context` is the file's other text, whose reach is unsure."""
    if not any(map(is_number, block.cells(name))):
        return 1.0
    place = block.sheet.at(block.header, name)
    remedy = f"Put the unit in each heading, like '{name} (thousands)' or '{name} (units)'."
    heading = column_wording(block, name, findings)
    formats = {block.formats.get((block.sheet.numbers[row], block.columns[name]), "") for row in block.rows}
    stated = set(heading.scales)
    if not stated and re.search(r"\bunits\b", plain(block.qualifier(name))):
        return 1.0
    if not stated:
        stated = {scale for text in titles(block) for scale in read_wording(text).scales}
        for number_format in formats:
            if not shows_scaled(number_format):
                stated |= read_wording(shown_text(number_format), name).scales
        if len(stated) > 1:
            raise InputError(f"{place}: its titles and formats name different units. {remedy}")
        doubts = [text for text in context if read_wording(text).scales - stated]
        if not stated and not heading.currencies:
            others = [block.qualifier(other) for other in ("amount", "market_value")]
            doubts += [text for text in others if read_wording(text, name).scales]
        if doubts:
            raise InputError(f"{place}: it is not clear whether '{doubts[0][:60]}' applies to this column. {remedy}")
    if not stated:
        return 1.0
    if any(map(shows_scaled, formats)):
        raise InputError(
            f"{place}: its number format already shows the numbers scaled, so the unit may apply twice. "
            f"Head it '{name} (units)' if the cells hold whole amounts, or remove the format."
        )
    scale = stated.pop()
    findings.append(Finding("note", "unit", place, f"the numbers are multiplied by {scale:,.0f}, as the file says."))
    return scale
