"""The names of a portfolio's columns, and the words in them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from curvecast.errors import InputError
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
    "kind": {
        "cashflow": "cash|cashflows|zero|zahlung|zahlungsstrom|flux",
        "bond": "fixed|fixedbond|fixedratebond|bonds|anleihe|obligation",
        "frn": "floater|floatingratenote",
        "swap": "receiverswap",
        "equity": "share|stock|aktien?|actions?",
    },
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


@lru_cache(maxsize=4096)
def read_heading(cell: Cell) -> Heading | None:
    """Outside brackets, only a unit may follow the name: `coupon type` is another column than `coupon`."""
    text = text_of(cell)
    outside = re.split(r"[(\[]", text)[0]
    words = words_of(outside)
    for name, others in _OTHER_NAMES.items():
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
    for name in _OTHER_NAMES:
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
    for word, others in _SPELLINGS[column].items():
        if re.fullmatch(others, written) or (written == word and not word.isdigit()):
            return word
    return None
