"""What the titles above a table, and the name of its sheet, say of the whole table."""

import re
from pathlib import PurePosixPath

from curvecast.errors import InputError
from curvecast.sources.layout import Column, Reading, plain, stated_quote, stated_tenor_unit

_ASIDE = re.compile(
    r"(?i)[(;\[]|\b(and|with|without|excl\w*|incl\w*|plus|less|net|before|after|from|for|not?|see|sources?|notes?)\b"
)
_NOT_NOMINAL = re.compile(
    r"\b((real|inflation|break ?even|(index|inflation) linked) (spot|zero|par|forward|yield|rate|curve|interest|swap"
    r"|bond|gilt)s?|implied inflation|discount factors?|(credit|swap|yield|cds) spreads?|spreads? (over|to|vs))\b"
    r"|^(real|inflation|spreads?|tips|linkers?)$"
)
_TENOR_WORD = r"(?:maturit|tenor|term|\w*laufzeit)\w*"
_PLURAL_UNIT = r"(years|months|days|jahren?|monaten?|tagen?)"
_LONGEST_TITLE = 120  # a longer line is prose


def _lines_above(column: Column) -> list[str]:
    return column.about.get("context", "").splitlines()[:40]


def _subject(title: str) -> str:
    """A title's plain words up to its first aside."""
    return plain(_ASIDE.split(title)[0])


def _subjects(column: Column) -> list[str]:
    return [_subject(line) for line in _lines_above(column) if len(line) <= _LONGEST_TITLE]


def check_nominal(column: Column, reading: Reading) -> None:
    """Refuse a table that is titled as something else than nominal rates, and warn where that is only mentioned."""
    sheet = column.sheet
    for subject in [*_subjects(column), _subject(sheet.name)]:
        if (match := _NOT_NOMINAL.search(subject)) and "nominal" not in subject:
            leave = "Leave the sheet out with market.sheets" if sheet.name else "Leave the file out"
            raise InputError(
                f"{sheet.place}: it is titled '{match[0]}', so it holds no nominal interest rates. {leave}; or, to "
                "read it all the same, remove those words or give each column's quote under market.series."
            )
    for text in [*_lines_above(column), sheet.name, PurePosixPath(sheet.file).stem]:
        if match := _NOT_NOMINAL.search(plain(text)):
            message = f"it speaks of '{match[0]}', but is read as nominal rates. If it is not, use market.series."
            reading.assume(sheet.place, message, doubtful=True)
            return


def titled_quote(column: Column) -> tuple[str | None, bool]:
    """The kind of quote that the titles or the sheet's name suggest, and whether both say so."""
    in_title = stated_quote(" ".join(_subjects(column)))
    in_sheet_name = stated_quote(column.sheet.name)
    if in_title == "swap" and in_sheet_name in ("zero", "forward"):  # a swap curve comes in all three forms
        return in_sheet_name, False
    quote = in_title or in_sheet_name or stated_quote(column.about.get("context", ""))
    both_agree = in_title is not None and in_title == in_sheet_name
    return quote, both_agree


def titled_tenor_unit(column: Column) -> str | None:
    """The unit of bare tenors, if the corner or a title gives it. A date column headed `Month` gives none."""
    corner = plain(column.about.get("corner", ""))
    heads_tenors = "heading" in column.about or re.search(rf"\b(in|{_TENOR_WORD})\b", corner)
    has_plural_unit = re.search(rf"\b{_PLURAL_UNIT}\b", corner)
    has_singular_unit = re.search(r"\b(year|month|monat)\b", corner)
    if has_plural_unit or (heads_tenors and has_singular_unit):
        return stated_tenor_unit(corner)
    statement = rf"\b{_TENOR_WORD} (?:are |is |given |expressed )*(?:in )?{_PLURAL_UNIT}\b"
    units = [unit for line in _lines_above(column) for unit in re.findall(statement, plain(line))]
    return stated_tenor_unit(" ".join(units))
