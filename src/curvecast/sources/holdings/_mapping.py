"""The setting `holdings`: which file each mapping is for, its checks, and the mapping that a refusal prints."""

import difflib
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from fnmatch import fnmatchcase

from curvecast.errors import InputError
from curvecast.schemas import HoldingsSettings, validate_settings
from curvecast.sources._arguments import wrong_type
from curvecast.sources.formats import Cell, Sheet, is_number, text_of
from curvecast.sources.holdings._headings import column_names, find_columns
from curvecast.sources.holdings._layouts import heading_key

Holdings = Mapping[str, HoldingsSettings]
_HINTS = {
    "id": "a name or code",
    "side": "asset or liability",
    "kind": "such as bond or cashflow",
    "maturity": "a date, or years",
    "amount": "the nominal, or the payment",
    "coupon": "for bonds",
    "frequency": "coupons a year",
    "market_value": "with accrued interest",
    "currency": "a code such as EUR",
}
_FOR_WHOLE_FILE = ("side", "kind")


def as_holdings(given: object) -> Holdings:
    """The argument `holdings` as checked settings. Its mappings may be plain dictionaries."""
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise wrong_type("read_portfolio, holdings", given, "a dictionary of mappings by file, or leave it out")
    holdings = {}
    for key, mapping in given.items():
        place = f"holdings.{key}"
        if not isinstance(mapping, HoldingsSettings):
            mapping = validate_settings(HoldingsSettings, mapping, place)
        for group in ("columns", "defaults", "values", "units"):
            _check_names(getattr(mapping, group), f"{place}.{group}")
        holdings[str(key)] = mapping
    return holdings


def _check_names(names: Iterable[str], place: str) -> None:
    known = list(column_names())
    for name in names:
        if name not in known:
            close = difflib.get_close_matches(name.lower(), known, n=1)
            remedy = f"Did you mean '{close[0]}'?" if close else f"Put ours before the colon: {', '.join(known)}."
            raise InputError(f"{place}: '{name}' is not one of a portfolio's columns. {remedy}")


def is_for(key: str, name: str) -> bool:
    """Whether a key of `holdings` names a file. Folders do not count; `*` stands for any text, `{as_of}` for a date."""
    pattern = _file_name(key).replace("[", "[[]").replace("{as_of}", "????-??-??")
    return _file_name(key) == _file_name(name) or fnmatchcase(_file_name(name), pattern)


def _file_name(path: str) -> str:
    return re.split(r"[/\\]", path)[-1].casefold()


def holdings_for(holdings: Holdings, names: Sequence[str]) -> Holdings:
    """The mappings that are for these files."""
    return {key: mapping for key, mapping in holdings.items() if any(is_for(key, name) for name in names)}


def mapping_for(name: str, holdings: Holdings) -> HoldingsSettings:
    """A file's mapping: that under its own name, or else that of a pattern, or else an empty one."""
    keys = [key for key in holdings if is_for(key, name)]
    keys = [key for key in keys if _file_name(key) == _file_name(name)] or keys
    if keys[1:]:
        raise InputError(f"holdings: both '{keys[0]}' and '{keys[1]}' are for {name}. Keep one, or rename a file.")
    return holdings[keys[0]] if keys else HoldingsSettings()


def check_holdings(holdings: Holdings, names: Sequence[str]) -> None:
    """Refuse a mapping that is for none of the files, since its scale or side would be lost."""
    for key in holdings:
        if not any(is_for(key, name) for name in names):
            files = ", ".join(dict.fromkeys(names)) or "none"
            raise InputError(f"holdings.{key}: no portfolio file has this name. Correct it; the files are: {files}.")


def snippet(sheet: Sheet, lines: Sequence[str]) -> str:
    """Lines of a file's mapping, as they stand in a configuration."""
    name = sheet.file.split("/")[0]  # that of the archive, for a file in one
    return "\n".join(["", "holdings:", f"  {quoted(name)}:", *(f"    {line}" for line in lines)])


def setting(sheet: Sheet, group: str, name: str, hint: str) -> str:
    """The end of a message that asks for one entry of a mapping."""
    return "Add this to the configuration, and fill it in:" + snippet(sheet, [f"{group}:", f"  {name}:   # {hint}"])


def missing_columns(
    sheet: Sheet, row: int, found: Mapping[str, int], missing: Sequence[str], mapping: HoldingsSettings
) -> InputError:
    """The refusal of a row of headings. It names all that is missing, and prints the mapping to start from."""
    headings = sheet.rows[row]
    names = [f"'{name}'" for name in missing]
    if len(names) == 1:
        cause = f"the column {names[0]} is missing"
    else:
        cause = f"the columns {', '.join(names[:-1])} and {names[-1]} are missing"
    lines = ["columns:"]
    lines += [f"  {name}: {quoted(headings[index])}" for name, index in found.items() if name in _HINTS]
    lines += [f"  {name}: {quoted(heading)}" for name, heading in mapping.columns.items() if name not in _HINTS]
    for name, hint in _HINTS.items():
        if name not in found and name not in _FOR_WHOLE_FILE and name not in mapping.defaults:
            lines.append(f"  {name}:   # {hint}" if name in missing else f"  {name}:   # optional: {hint}")
    defaults = [f"  {name}: {quoted(value)}" for name, value in mapping.defaults.items()]
    for name in _FOR_WHOLE_FILE:
        if name in missing:
            defaults.append(f"  {name}:   # {_HINTS[name]}; or give its heading under columns")
    if defaults:
        lines += ["defaults:", *defaults]
    return InputError(
        f"{sheet.at(row)}: {cause}. The headings are {listed(headings)}. Add this to the configuration, and fill in "
        f"the file's heading for each column that it has:{snippet(sheet, lines)}"
    )


def unknown_layout(sheet: Sheet, mapping: HoldingsSettings) -> InputError | None:
    """The refusal of a sheet whose headings are not understood; None if no row looks like headings."""
    keys = set(map(heading_key, mapping.columns.values()))
    rows = [
        row
        for row, cells in enumerate(sheet.rows[:100])
        if _filled(cells) > 1
        and not any(map(is_number, cells))
        and any(is_number(cell) for below in sheet.rows[row + 1 : row + 3] for cell in below)
    ]
    if not rows:
        return None
    row = max(rows, key=lambda row: (len(keys & set(map(heading_key, sheet.rows[row]))), _filled(sheet.rows[row])))
    headings = sheet.rows[row]
    absent = [text for text in mapping.columns.values() if heading_key(text) not in map(heading_key, headings)]
    if absent:
        return InputError(
            f"{sheet.at(row)}: there is no heading {listed(absent)}, which holdings names. "
            f"Choose from {listed(headings)}."
        )
    found = {name: indices[0] for name, indices in find_columns(headings).items()}
    needed = ("id", "side", "kind", "maturity", "amount")
    missing = [name for name in needed if name not in found and name not in mapping.defaults]
    return missing_columns(sheet, row, found, missing, mapping) if missing else None


def listed(cells: Sequence[Cell], most: int = 40) -> str:
    """Headings in quotation marks, for a message."""
    texts = [f"'{' '.join(text_of(cell).split())[:60]}'" for cell in cells if cell != ""]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if texts[most:] else "")


def _filled(cells: Sequence[Cell]) -> int:
    return len(cells) - cells.count("")


def quoted(cell: Cell) -> str:
    """As YAML reads it back."""
    return json.dumps(" ".join(text_of(cell).split()), ensure_ascii=False)
