"""Which layout a row of headings begins, and where its columns stand."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from curvecast.schemas import HoldingsSettings
from curvecast.sources.formats import Cell, is_date, is_missing, is_number, text_of
from curvecast.sources.holdings._headings import LIST_COLUMNS, find_columns, is_heading_row, read_heading
from curvecast.sources.holdings._times import are_times, is_time, time_unit
from curvecast.sources.holdings._wording import read_wording, words_of
from curvecast.sources.layout import plain

TOTAL = re.compile(r"\b((sub|grand)?total[se]?|totaux|sum|\w*summe|(ins)?gesamt\w*|somme|ergebnis)\b")
_FIELD = re.compile(r"0*(\d{1,4}[a-z]?)(?:[ _.:)-]+[^\W\d]|_)", re.IGNORECASE)
# The Tripartite Template's fields by number, which stay the same from version to version. The first that stands counts.
_TPT_FIELDS = {
    "fund": ("1",),
    "value_currency": ("4",),
    "net_assets": ("5",),
    "date": ("6",),
    "kind": ("12",),
    "listing": ("13",),
    "code": ("14",),
    "id": ("17",),
    "quantity": ("18",),
    "amount": ("19",),
    "currency": ("21",),
    "market_value": ("24", "22"),
    "coupon_type": ("32",),
    "coupon": ("33",),
    "margin": ("37",),
    "frequency": ("38",),
    "maturity": ("39",),
    "redemption": ("40",),
    "option": ("42",),
    "call_date": ("43",),
    "issuer": ("46",),
    "group": ("49",),
    "country": ("52",),
    "area": ("53",),
    "covered": ("55",),
    "rating": ("59",),
    "duration": ("90",),
}
_OF_SECURITIES = {"code", "price", "weight", "quantity", "dirty_price", "clean_value"}
_ASSET_CLASS = re.compile("asset ?(class|klasse)|anlageklasse|classe d actif")
_NOMINAL = re.compile(r"\b(par|face|nominal\w*|nenn\w+|notional|principal)\b")


class Layout(StrEnum):
    """As the column `layout` names it."""

    TEMPLATE = "template"
    TPT = "tpt"
    PROVIDER = "provider"
    BONDS = "bonds"
    CASH_FLOWS = "cash flows"
    MAPPED = "mapped"


@dataclass(frozen=True)
class Header:
    """What a row of headings says. Columns are indices into the row."""

    layout: Layout
    columns: dict[str, int]
    qualifiers: dict[str, str] = field(default_factory=dict)  # what each heading says besides its name
    rivals: dict[str, list[int]] = field(default_factory=dict)  # further columns whose headings are as good
    is_list: bool = False  # whether kinds and floaters' coupons are in a firm's or provider's terms, and not in ours
    times_across: Sequence[int] = ()  # in a table of cash flows with a row for each line of business


def read_header(cells: Sequence[Cell], below: Sequence[Sequence[Cell]], mapping: HoldingsSettings) -> Header | None:
    """The layout that a row begins, if it is one of headings. `below` holds the next few rows."""
    ignored = set(map(heading_key, mapping.ignore))
    cells = ["" if ignored and heading_key(cell) in ignored else cell for cell in cells]
    if mapping.columns and (header := _mapped(cells, mapping)):
        return header
    if any(map(is_number, cells)):
        return _times_across(cells, below)
    return _tripartite(cells) or _times_across(cells, below) or _times_down(cells, below) or _named(cells, mapping)


def heading_key(heading: Cell) -> str:
    """A heading without the case and the spacing, in which a mapping may differ from its file."""
    return " ".join(text_of(heading).casefold().split())


def _tripartite(cells: Sequence[Cell]) -> Header | None:
    fields: dict[str, list[int]] = {}
    for index, cell in enumerate(cells):
        if match := _FIELD.match(text_of(cell)):
            fields.setdefault(match[1].lower(), []).append(index)
    if len(fields) < 3 or "12" not in fields or "cic" not in plain(cells[fields["12"][0]]):
        return None
    places = {
        name: fields[found[0]]
        for name, numbers in _TPT_FIELDS.items()
        if (found := [number for number in numbers if number in fields])
    }
    qualifiers = {"amount": "local"}
    if "24" not in fields:
        places.pop("value_currency", None)
        qualifiers["market_value"] = "local"
    return Header(Layout.TPT, _first(places), qualifiers, _rivals(places), is_list=True)


def _mapped(cells: Sequence[Cell], mapping: HoldingsSettings) -> Header | None:
    keys = list(map(heading_key, cells))
    if not all(heading_key(heading) in keys for heading in mapping.columns.values()):
        return None
    mapped = {
        name: [index for index, key in enumerate(keys) if key == heading_key(heading)]
        for name, heading in mapping.columns.items()
    }
    taken = {index for indices in mapped.values() for index in indices}
    left = ["" if index in taken else cell for index, cell in enumerate(cells)]
    known = _tripartite(cells)
    if known:
        return Header(Layout.TPT, known.columns | _first(mapped), known.qualifiers, _rivals(mapped), is_list=True)
    places = find_columns(left) | mapped
    has_kinds = "kind" in mapped or "kind" in mapping.defaults or _is_template(cells, places, mapping)
    return _header(Layout.MAPPED, cells, places, is_list=not has_kinds, kept=list(mapped))


def _named(cells: Sequence[Cell], mapping: HoldingsSettings) -> Header | None:
    if not is_heading_row(cells):
        return None
    places = find_columns(cells)
    if _is_template(cells, places, mapping):
        return _header(Layout.TEMPLATE, cells, places, is_list=False)
    is_of_fund = "weight" in places or ("market_value" in places and _has_asset_classes(cells, places))
    if is_of_fund and re.fullmatch("notional value|nominalwert", plain(cells[places.get("amount", [0])[0]])):
        places.pop("amount", None)  # a fund's exposure, and no bond's nominal
    return _header(Layout.PROVIDER if is_of_fund else Layout.BONDS, cells, places, is_list=True)


def _is_template(cells: Sequence[Cell], places: dict[str, list[int]], mapping: HoldingsSettings) -> bool:
    """Ours has sides. Without them it has kinds, and none of the marks of a list of securities."""
    if "side" in places:
        return "kind" in places or not _OF_SECURITIES & set(places)
    if "kind" in places and heading_key(cells[places["kind"][0]]) == "kind":
        return True
    if _OF_SECURITIES & set(places) or _has_asset_classes(cells, places):
        return False
    return "kind" in mapping.defaults or ("kind" in places and "market_value" not in places)


def _has_asset_classes(cells: Sequence[Cell], places: dict[str, list[int]]) -> bool:
    return any(_ASSET_CLASS.match(plain(cells[index])) for index in places.get("kind", ()))


def _header(
    layout: Layout, cells: Sequence[Cell], places: dict[str, list[int]], is_list: bool, kept: Sequence[str] = ()
) -> Header:
    """`kept` names the columns that are mapped. One that only lists have makes the table a list."""
    is_list = is_list or bool(set(kept) & set(LIST_COLUMNS) - {"code"})
    if is_list:
        classes = [index for index, cell in enumerate(cells) if _ASSET_CLASS.match(plain(cell))]
        if classes and "kind" in places and "kind" not in kept and places["kind"] != classes:
            places = places | {"kind": classes, "subkind": places["kind"]}  # `Type` beside `Asset class`
    else:
        if "id" not in places and "code" in places:
            places = places | {"id": places["code"]}
        places = {name: indices for name, indices in places.items() if name not in LIST_COLUMNS}
        places |= _origin_columns(cells)
    qualifiers = {name: _qualifier(cells[indices[0]], name) for name, indices in places.items()}
    return Header(layout, _first(places), qualifiers, _rivals(places), is_list)


def _origin_columns(cells: Sequence[Cell]) -> dict[str, list[int]]:
    """`file` and `layout`, which a portfolio that was read before has both."""
    names = ("file", "layout")
    return {name: [cells.index(name)] for name in names} if all(name in cells for name in names) else {}


def _qualifier(cell: Cell, name: str) -> str:
    """Of a heading that only a mapping explains, what stands in brackets and the words of a unit."""
    heading = read_heading(cell)
    if heading and heading.name == name:
        return heading.qualifier
    outside = re.split(r"[(\[]", text_of(cell))[0]
    units = []
    for word in words_of(outside).split():
        wording = read_wording(word, name)
        says_unit = wording.scales or wording.currencies or wording.periods or wording.divisors
        is_prefix = word in ("k", "t", "m") and read_wording(outside).scales  # as in TEUR
        if word == "local" or is_prefix or (len(word) > 1 and says_unit):
            units.append(word)
    return " ".join([*units, text_of(cell)[len(outside) :]]).strip()


def _times_down(cells: Sequence[Cell], below: Sequence[Sequence[Cell]]) -> Header | None:
    times = [index for index, cell in enumerate(cells) if time_unit(cell) is not None]
    if not times or not any(is_time(row[times[0]]) for row in below):
        return None
    places = find_columns(cells)
    if {"coupon", "market_value", "frequency", *_OF_SECURITIES} & set(places):
        return None
    is_nominal = any(_NOMINAL.search(plain(cells[index])) for index in places.get("amount", ()))
    if is_nominal or ("maturity" in places and {"id", "kind"} & set(places)) or {"side", "kind"} <= set(places):
        return None
    if len(times) == sum(cell != "" for cell in cells):
        return None
    places = {name: places[name] for name in ("side", "currency", "curve") if name in places} | {"maturity": times}
    return Header(Layout.CASH_FLOWS, _first(places), rivals=_rivals(places))


def _times_across(cells: Sequence[Cell], below: Sequence[Sequence[Cell]]) -> Header | None:
    """One run of times with no other number beside it, and with numbers under it."""
    times = [index for index, cell in enumerate(cells) if cell != "" and is_time(cell)]
    others = ["" if index in times else cell for index, cell in enumerate(cells)]
    under = next((texts for row in below if any(texts := [text_of(row[index]) for index in times])), [])
    has_payments = any(is_number(text) or is_missing(text) for text in under if text) or any(map(is_date, under))
    if len(times) < 2 or any(map(is_number, others)) or not has_payments:
        return None
    if any(cell != "" and not TOTAL.search(plain(cell)) for cell in others[times[0] : times[-1]]):
        return None
    units = [unit for cell in others if (unit := time_unit(cell)) is not None]
    if not are_times([cells[index] for index in times], is_labelled=bool(units)):
        return None
    places = {name: at for name, at in find_columns(others).items() if name in ("side", "currency", "curve")}
    return Header(Layout.CASH_FLOWS, _first(places), {"maturity": " ".join(units)}, times_across=times)


def _first(places: dict[str, list[int]]) -> dict[str, int]:
    return {name: indices[0] for name, indices in places.items()}


def _rivals(places: dict[str, list[int]]) -> dict[str, list[int]]:
    return {name: indices[1:] for name, indices in places.items() if indices[1:]}
