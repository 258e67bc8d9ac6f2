"""The unit of each column of a block: from its heading, or else from a title or the sheet's name."""

import re

import numpy as np

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.sources.holdings._blocks import Block
from curvecast.sources.holdings._figures import is_figure
from curvecast.sources.holdings._headings import without_local
from curvecast.sources.holdings._statements import heading_without_asides, read_statement
from curvecast.sources.holdings._styles import shown_text, shows_scaled
from curvecast.sources.holdings._wording import Wording, read_wording
from curvecast.sources.layout import plain

_LIKE_A_UNIT = re.compile(
    r"\b(\d{3}|10+|x\d+|clean|price|kurs|prix|cours|hundreds?|hundert|centaines?|lakhs?|crores?|cents?|pence|rappen"
    r"|local|foreign|fremdwahrung|half|semi|halbjahren?|semestres?|periods?|perioden?|monthly|quarterly|cumul\w+|kumul\w+)\b"
)
_SHORT_PERIODS = (
    r"(months|mn?ths|monaten?|mois|days|tagen?|jours|weeks|wks|wochen|semaines|quarters|quartalen?|trimestres)"
)
_TERM = r"(terms?|maturit\w+|tenors?|durations?|\w*(laufzeit|lligkeit|einheit)\w*|echeances?|durees?|unit[se]?)"
# "Terms are months" may give a unit; "Terms over 12 months" does not.
_NO_NUMBER = r"(?<!\b\d)(?<!\b\d\d)(?<!\b\d\d\d)"
_TERM_IN_TITLE = re.compile(rf"^{_SHORT_PERIODS}$|\b(in|en|{_TERM}\b.*{_NO_NUMBER}) {_SHORT_PERIODS}\b")


def column_wording(block: Block, name: str, findings: list[Finding]) -> Wording:
    """What a heading says. What is not understood is refused if it looks like a unit, and else warned of."""
    qualifier = block.qualifier(name)
    if name == "maturity" and qualifier == "periods":  # which a table of cash flows asks about, unless they are dates
        return Wording()
    has_currencies = block.has("currency") or block.header.is_list
    wording = read_wording(heading_without_asides(without_local(qualifier) if has_currencies else qualifier), name)
    place = block.at_heading(name)
    units = (wording.scales, wording.periods, wording.divisors)
    misplaced = wording.scales if name in ("coupon", "fixing", "margin") else wording.divisors
    is_unknown = wording.rest and (_LIKE_A_UNIT.search(wording.rest) or re.match(r"(in|en) \w+$", plain(qualifier)))
    if misplaced or is_unknown or any(len(unit) > 1 for unit in units):
        raise InputError(
            f"{place}: the unit '{qualifier}' is not understood. Give whole amounts, years, coupons like 2.5% and "
            "payments a year, and remove it from the heading."
        )
    if not wording.scales and (aside := read_statement(qualifier).other_scales):
        message = f"'{qualifier}' in the heading is not read as a unit of {max(aside):,.0f}: the amounts are whole."
        findings.append(Finding("warning", "unit", place, message))
    if wording.rest:
        message = f"'{qualifier}' in the heading is not understood in full: '{wording.rest}' changes no number."
        findings.append(Finding("warning", "not read", place, message))
    return wording


def titles(block: Block) -> list[str]:
    return [title.text for title in block.titles] + [block.sheet.name]


def periods_a_year(block: Block, name: str, context: list[str], findings: list[Finding]) -> float:
    """How many of a maturity's or frequency's written units make a year."""
    periods = column_wording(block, name, findings).periods
    if name == "maturity" and not periods and any(map(is_figure, dict.fromkeys(block.cells(name)))):
        for text in titles(block) + context:
            if any(_TERM_IN_TITLE.search(plain(part)) for part in [text, *re.findall(r"\((.*?)\)", text)]):
                raise InputError(
                    f"{block.sheet.place}: '{text[:60]}' may give the maturities' unit. Put it in the heading, "
                    "like 'maturity (months)' or 'maturity (years)'."
                )
    return max(periods, default=1.0)


def money_scale(block: Block, name: str, written: Floats, context: list[str], findings: list[Finding]) -> float:
    """Units of currency in one written unit, times the mapping's scale.

    `context` is the file's other text, whose reach is unsure. A scale of 1000 and a heading in thousands apply once.
    """
    if np.isnan(written).all():
        return 1.0
    scale = block.mapping.scale
    if scale is None:
        return _stated_scale(block, name, written, context, findings)
    findings.append(
        Finding("note", "unit", block.sheet.place, f"the amounts are scaled by {scale:,g}, as holdings says.")
    )
    if abs(scale) not in (1e3, 1e6, 1e9):
        return scale * _stated_scale(block, name, written, context, findings)
    stated = column_wording(block, name, findings).scales
    stated = stated or frozenset(scale for text in titles(block) for scale in read_statement(text).scales)
    if stated - {abs(scale)}:
        raise InputError(
            f"{block.at_heading(name)}: the file gives a unit of {max(stated):,.0f}, but holdings a scale of "
            f"{scale:,.0f}. Remove the scale."
        )
    return scale


def _stated_scale(block: Block, name: str, written: Floats, context: list[str], findings: list[Finding]) -> float:
    place = block.at_heading(name)
    remedy = f"Put the unit in each heading, like '{name} (thousands)' or '{name} (units)'."
    heading = column_wording(block, name, findings)
    formats = set(block.number_formats(name))
    stated = set(heading.scales)
    if not stated and re.search(r"\bunits\b", plain(block.qualifier(name))):
        return 1.0
    if not stated:
        stated = {scale for text in titles(block) for scale in read_statement(text).scales}
        for number_format in formats:
            if not shows_scaled(number_format):
                stated |= read_wording(shown_text(number_format), name).scales
        if len(stated) > 1:
            raise InputError(f"{place}: its titles and formats name different units. {remedy}")
        doubts = [text for text in context if read_statement(text).scales - stated]
        doubts += [text for text in titles(block) + context if read_statement(text).unclear_scales - stated]
        if not stated and not heading.currencies:
            others = [block.qualifier(other) for other in ("amount", "market_value")]
            doubts += [text for text in others if read_wording(heading_without_asides(text), name).scales]
        if doubts:
            raise InputError(f"{place}: it is not clear whether '{doubts[0][:60]}' applies to this column. {remedy}")
    if not stated:
        _report_other_scales(titles(block) + context, written, place, remedy, findings)
        return 1.0
    if any(map(shows_scaled, formats)):
        raise InputError(
            f"{place}: its number format already shows the numbers scaled, so the unit may apply twice. "
            f"Head it '{name} (units)' if the cells hold whole amounts, or remove the format."
        )
    scale = stated.pop()
    findings.append(Finding("note", "unit", place, f"the numbers are multiplied by {scale:,.0f}, as the file says."))
    return scale


def _report_other_scales(texts: list[str], written: Floats, place: str, remedy: str, findings: list[Finding]) -> None:
    """Name each word of scale that is not applied. Numbers that are its multiples leave little doubt."""
    for text in texts:
        if scales := read_statement(text).other_scales:
            message = f"'{text[:60]}' is not read as a unit of {max(scales):,.0f}: the amounts are taken as whole."
            if (np.nan_to_num(written) % max(scales) == 0).all():
                findings.append(Finding("note", "unit", place, message))
            else:
                findings.append(Finding("warning", "unit", place, f"{message} {remedy}"))
