"""The names of a portfolio's columns, and the words in them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from curvecast.errors import InputError
from curvecast.instruments import instrument_kinds
from curvecast.sources.formats import Cell, text_of
from curvecast.sources.holdings._wording import read_wording, words_of
from curvecast.sources.layout import plain

REQUIRED = ("id", "side", "kind", "maturity", "amount")
_OTHER_NAMES = {
    "id": "name|position|bezeichnung|kennung|nom|libelle|identifiant",
    "side": "seite|bilanzseite|cote",
    "kind": "type|art|typ|nature",
    "maturity": "term|laufzeit|restlaufzeit|falligkeit|faelligkeit|echeance|maturite",
    "amount": "notional|nominal|betrag|nennwert|montant",
    "coupon": "kupon|zinssatz",
    "frequency": "frequenz|zahlweise|frequence|periodicite",
    "market_value": "marketvalue|marktwert|zeitwert|valeur de marche",
    "curve": "kurve|courbe",
}
_SPELLINGS = {
    "side": {"asset": "assets|aktiva?|actifs?", "liability": "liabilities|passiva?|passifs?"},
    "frequency": {
        "1": "annual|jahrlich|annuel(le)?",
        "2": "semiannual|halbjahrlich|semestriel(le)?",
        "4": "quarterly|vierteljahrlich|trimestriel(le)?",
        "12": "monthly|monatlich|mensuel(le)?",
    },
}


@dataclass(frozen=True)
class Heading:
    name: str  # one of a portfolio's columns
    qualifier: str  # what follows the name, such as "in thousands"
    rank: int  # 0 for the column's own name, which goes before its other names


def own_columns() -> list[str]:
    """The columns of numbers that only some kinds have."""
    return list(dict.fromkeys(column for kind in instrument_kinds().values() for column in kind.own_columns))


def _column_names() -> dict[str, str]:
    """Every column of a portfolio, with a pattern of its other names."""
    return _OTHER_NAMES | {column: column.replace("_", " ") for column in own_columns()}


def _spellings(column: str) -> dict[str, str]:
    """Each of our words for a column's cells, with a pattern of the other ways to write it."""
    if column != "kind":
        return _SPELLINGS[column]
    kinds = instrument_kinds()
    return {name: "|".join([plain(name).replace(" ", ""), *kind.other_names]) for name, kind in kinds.items()}


@lru_cache(maxsize=4096)
def read_heading(cell: Cell) -> Heading | None:
    """Outside brackets, only a unit may follow the name: `coupon type` is another column than `coupon`."""
    text = text_of(cell)
    outside = re.split(r"[(\[]", text)[0]
    words = words_of(outside)
    for name, others in _column_names().items():
        for rank, pattern in enumerate((name.replace("_", " "), others)):
            match = re.match(rf"(?:{pattern})\b(.*)", words)
            if not match or (name != "maturity" and re.search("dat[eu]", match[1])):
                continue
            if not read_wording(match[1], name).rest:
                return Heading(name, f"{match[1]} {text[len(outside) :]}".strip(), 2 * rank + bool(match[1]))
    return None


def is_heading_row(cells: Sequence[Cell]) -> bool:
    headings = (read_heading(cell) for cell in cells if isinstance(cell, str) and cell[:1].isalpha())
    return len({heading.name for heading in headings if heading}) >= 3


def find_columns(cells: Sequence[Cell], place: str) -> dict[str, int]:
    """Where each of a portfolio's columns stands in a row of headings."""
    headings = {index: heading for index, cell in enumerate(cells) if (heading := read_heading(cell))}
    columns = {}
    for name in _column_names():
        ranked = sorted((heading.rank, index) for index, heading in headings.items() if heading.name == name)
        if ranked[1:] and ranked[0][0] == ranked[1][0]:
            raise InputError(
                f"{place}: the column '{name}' stands twice. Keep one, or put a second table below the first."
            )
        if ranked:
            columns[name] = ranked[0][1]
        elif name in REQUIRED:
            raise InputError(f"{place}: the column '{name}' is missing. A portfolio needs {', '.join(REQUIRED)}.")
    return columns


@lru_cache(maxsize=4096)
def usual_word(column: str, cell: Cell) -> str | None:
    """The library's word for a side, kind or frequency, if the cell holds one."""
    written = plain(cell).replace(" ", "")
    for word, others in _spellings(column).items():
        if re.fullmatch(others, written) or (written == word and not word.isdigit()):
            return word
    return None
