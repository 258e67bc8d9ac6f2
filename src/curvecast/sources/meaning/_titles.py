"""What the titles above a table, and the name of its sheet, say of the whole table."""

import re
from pathlib import PurePosixPath

from curvecast.errors import InputError
from curvecast.sources.layout import Column, Reading, plain, stated_quote

_ASIDE = re.compile(
    r"(?i)[(;\[]|\b(and|with|without|excl\w*|incl\w*|plus|less|net|before|after|from|for|not?|see|sources?|notes?)\b"
)
_NOT_NOMINAL = re.compile(
    r"\b((real|inflation|break ?even|(index|inflation) linked) (spot|zero|par|forward|yield|rate|curve|interest|swap"
    r"|bond|gilt)s?|implied inflation|discount factors?|(credit|swap|yield|cds) spreads?|spreads? (over|to|vs))\b"
    r"|^(real|inflation|spreads?|tips|linkers?)$"
)
_LONGEST_TITLE = 120  # a longer line is prose


def _subjects(column: Column) -> list[str]:
    """Each title up to its first aside."""
    lines = column.about.get("context", "").splitlines()[:40]
    return [plain(_ASIDE.split(line)[0]) for line in lines if len(line) <= _LONGEST_TITLE]


def check_nominal(column: Column, reading: Reading) -> None:
    """Refuse a table that is titled as something else than nominal rates, and warn where that is only mentioned."""
    sheet = column.sheet
    for subject in [*_subjects(column), plain(_ASIDE.split(sheet.name)[0])]:
        if (match := _NOT_NOMINAL.search(subject)) and "nominal" not in subject:
            leave = "Leave the sheet out with market.sheets" if sheet.name else "Leave the file out"
            raise InputError(
                f"{sheet.place}: it is titled '{match[0]}', so it holds no nominal interest rates. {leave}; or, to "
                "read it all the same, remove those words or give each column's quote under market.series."
            )
    for text in [*column.about.get("context", "").splitlines()[:40], sheet.name, PurePosixPath(sheet.file).stem]:
        if match := _NOT_NOMINAL.search(plain(text)):
            message = f"it speaks of '{match[0]}', but is read as nominal rates. If it is not, use market.series."
            reading.assume(sheet.place, message, True)
            return


def titled_quote(column: Column) -> tuple[str | None, bool]:
    """The kind of quote that the titles or the sheet's name suggest, and whether both say so."""
    title, sheet = stated_quote(" ".join(_subjects(column))), stated_quote(column.sheet.name)
    if title == "swap" and sheet in ("zero", "forward"):  # a swap curve comes in all three forms
        return sheet, False
    return title or sheet or stated_quote(column.about.get("context", "")), bool(title) and title == sheet


def titled_tenor_unit(column: Column) -> str:
    """The words that may give the unit of bare tenors. A date column headed `Month` gives none."""
    corner = plain(column.about.get("corner", ""))
    names = r"(?:maturit|tenor|term|\w*laufzeit)\w*"
    heads_tenors = "heading" in column.about or re.search(rf"\b(in|{names})\b", corner)
    if re.search(r"\b(years|months|days|jahren?|monaten?|tagen?)\b", corner) or (
        heads_tenors and re.search(r"\b(year|month|monat)\b", corner)
    ):
        return corner
    said = rf"\b{names} (?:are |is |given |expressed )*(?:in )?(years|months|days|jahren?|monaten?|tagen?)\b"
    lines = column.about.get("context", "").splitlines()[:40]
    return " ".join(unit for line in lines for unit in re.findall(said, plain(line)))
