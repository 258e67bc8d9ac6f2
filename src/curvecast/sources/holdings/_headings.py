"""The names of a portfolio's columns, and the words in them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from curvecast.instruments import instrument_kinds
from curvecast.sources.formats import Cell, text_of
from curvecast.sources.holdings._wording import read_wording, words_of
from curvecast.sources.layout import plain

ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}\d")
REQUIRED = ("id", "side", "kind", "maturity", "amount")
_BOND = "(?:security|instrument|holding|asset|bond|investment)"
# Patterns of plain words, from the best name for a column to the last resort. Its own name goes before them all.
_TEMPLATE_NAMES = {
    "id": (
        "name|position|bezeichnung|kennung|nom|libelle|identifiant",
        f"{_BOND} (?:name|description|id)|wertpapier(?:name|bezeichnung)|designation|nom du titre",
        "description|security|instrument|holdings?|bond|wertpapier|anleihe|titre",
    ),
    "side": ("seite|bilanzseite|cote",),
    "kind": (
        "type|art|typ|nature",
        f"asset class|anlageklasse|assetklasse|classe d actifs?|{_BOND} type|type of {_BOND}|wertpapierart|gattung",
    ),
    "maturity": (
        "term|laufzeit|restlaufzeit|falligkeit|faelligkeit|echeance|maturite",
        "(?:final|legal) maturity|redemption date|(?:end)?fae?lligkeits?(?:datum|tag)?|fae?llig am|date d echeance"
        "|years to maturity|matures",
    ),
    "amount": (
        "notional(?! value)|nominal|betrag|nennwert|montant",
        "par(?: value| amount)?|face(?: value| amount)?|principal(?: amount)?|(?:nominal|notional) amount|nominale"
        "|nennbetrag|nominalbetrag|valeur nominale|montant nominal",
        "notional value|nominalwert",
    ),
    "coupon": ("kupon|zinssatz", "cpn|interest rate|coupon yield|nominalzins|taux (?:du coupon|nominal|facial)"),
    "frequency": (
        "frequenz|zahlweise|frequence|periodicite",
        "(?:coupon|payment|cpn) freq(?:uency)?|freq|coupons (?:per|a) year|kuponfrequenz|zinstermine",
    ),
    "market_value": (
        "marketvalue|marktwert|zeitwert|valeur de marche",
        "(?:base|dirty|total) market value|market value base|fair value|dirty value|mv|kurswert|valeur boursiere"
        "|valorisation",
    ),
    "curve": ("kurve|courbe",),
    "currency": (
        "(?:market|local|issue|bond|security|trading) currency|currency local|marktwae?hrung|devise de marche",
        "ccy|wae?hrung|devise",
    ),
    "value_currency": ("(?:base|fund|portfolio|reporting) currency|(?:basis|fonds)wae?hrung|devise de base",),
    "class": ("klasse|classe|risk class|risikoklasse",),
    "rating": (
        "credit rating|credit quality(?: step)?|cqs|bonitae?t(?:sstufe)?|notation|composite rating",
        "(?:rating )?(?:s p|sp|moody ?s|fitch|dbrs)(?: rating)?",
    ),
    "issuer": ("issuer name|emittent|emetteur", "counterparty|aussteller|schuldner"),
    "duration": ("mod(?:ified)? duration|modifizierte duration|duration modifiee|sensibilite", "effective duration"),
    "price": ("clean price|price clean|kurs|prix|cours", "(?:market|local|last) price|preis"),
    "fixing": ("(?:current|last) fixing|index rate|referenzzins(?:satz)?|taux de reference",),
    "call_date": ("(?:next|first) call(?: date)?|kue?ndigungs(?:termin|datum)|date de (?:call|rappel)",),
    "unmodelled": (),
}
# What lists of holdings have besides. These help to fill the columns above.
_LIST_NAMES = {
    "code": ("isin(?: code)?|code isin", "cusip|wkn|identifier", "sedol", "(?:issuer )?ticker|emittententicker"),
    "quantity": ("shares(?: held)?|number of shares|stue?cke?|stue?ckzahl|anzahl|quantite",),
    "weight": ("weighting|gewichtung|ponderation|percent(?:age)? of (?:funds?|net assets|nav|market value)",),
    "sector": ("sektor|secteur|sector classification",),
    "country": ("location|country of (?:issue|risk)|standort|land|pays",),
    "margin": ("quoted margin|marge|aufschlag",),
    "coupon_type": ("(?:interest )?rate type|kupontyp|kuponart|zinsart|type de (?:taux|coupon)",),
    "accrued": ("accrued interest|stue?ckzinsen|coupon couru|interets courus",),
    "dirty_price": ("price dirty|full price",),
    "clean_value": ("clean market value|market value (?:clean|excl\\w* accrued(?: interest)?)",),
}
LIST_COLUMNS = tuple(_LIST_NAMES)
_DESCRIBING = ("currency", "value_currency", "class", "issuer", "sector", "country")
_LOCAL = re.compile(r"\b(?:in )?(?:local|original|own)(?: currency| ccy)?\b|\b(?:in )?(?:original|landes)wae?hrung\b")
_SPELLINGS = {
    "side": {"asset": "assets|aktiva?|actifs?", "liability": "liabilities|passiva?|passifs?"},
    "frequency": {
        "1": "annual(ly)?|yearly|jae?hrlich|annuel(le)?",
        "2": "semiannual(ly)?|halfyearly|halbjae?hrlich|semestriel(le)?",
        "4": "quarterly|vierteljae?hrlich|trimestriel(le)?",
        "12": "monthly|monatlich|mensuel(le)?",
    },
    "class": {
        "corporate": "corporates?(bonds?)?|unternehmen(sanleihen?)?|entreprises?",
        "eea-government": "eeagovernment|ewrstaat(sanleihen?)?|etateee",
        "other-government": "(other|noneea)government|drittstaat(sanleihen?)?|autreetat",
        "covered": "covered(bonds?)?|pfandbriefe?|gedeckt|obligations?securisees?",
        "type-1": "type?1",
        "type-2": "type?2",
        "strategic-1": "(strategic|strategisch|strategique)1",
        "strategic-2": "(strategic|strategisch|strategique)2",
        "infrastructure": "infrastru[ck]ture?",
    },
}
CLASSES = tuple(_SPELLINGS["class"])


@dataclass(frozen=True)
class Heading:
    name: str  # one of a portfolio's columns
    qualifier: str  # what follows the name, such as "in thousands"
    rank: int  # of several headings for one column, the lowest counts


def own_columns() -> list[str]:
    """The columns of numbers that only some kinds have."""
    return list(dict.fromkeys(column for kind in instrument_kinds().values() for column in kind.own_columns))


def column_names() -> dict[str, tuple[str, ...]]:
    """Every column that is read, with patterns of its other names."""
    return _TEMPLATE_NAMES | _LIST_NAMES | dict.fromkeys(own_columns(), ())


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
    brackets = text[len(outside) :]
    whole = words_of(text)
    words = words_of(outside)
    patterns = [
        (name, rank, pattern)
        for name, others in column_names().items()
        for rank, pattern in enumerate((name.replace("_", " "), *others))
    ]
    for name, rank, pattern in patterns:
        if re.fullmatch(pattern, whole):
            return Heading(name, "local" if says_local(whole) else "", 3 * rank)
    for name, rank, pattern in patterns:
        match = re.match(rf"(?:{pattern})\b(.*)", words)
        if not match or (name not in ("maturity", "call_date") and re.search("dat[eu]", match[1])):
            continue
        if not read_wording(without_local(match[1]), name).rest:
            qualifier = f"{match[1]} {brackets}".strip()
            return Heading(name, qualifier, 3 * rank + (2 if says_local(qualifier) else bool(match[1])))
    return None


def says_local(text: str) -> bool:
    """Whether a heading puts each row's amount in that row's own currency."""
    return bool(_LOCAL.search(plain(text)))


def without_local(text: str) -> str:
    return _LOCAL.sub(" ", words_of(text)) if says_local(text) else text


def is_heading_row(cells: Sequence[Cell]) -> bool:
    """Whether a row names three of a portfolio's columns, or a holding and its value."""
    headings = (read_heading(cell) for cell in cells if isinstance(cell, str) and cell[:1].isalpha())
    names = {heading.name for heading in headings if heading}.difference(_DESCRIBING)
    return len(names) >= 3 or bool(names & {"id", "code"} and names & {"market_value", "weight"})


def find_columns(cells: Sequence[Cell]) -> dict[str, list[int]]:
    """Where each of a portfolio's columns stands in a row of headings: in several places, if they are as apt."""
    headings = {index: heading for index, cell in enumerate(cells) if (heading := read_heading(cell))}
    columns = {}
    for name in column_names():
        ranks = {index: heading.rank for index, heading in headings.items() if heading.name == name}
        if name == "currency":  # beside `market currency`, a bare `currency` is the fund's
            ranks = {index: rank or 4 for index, rank in ranks.items()}
        if ranks:
            columns[name] = [index for index, rank in ranks.items() if rank == min(ranks.values())]
    return columns


@lru_cache(maxsize=4096)
def usual_word(column: str, cell: Cell) -> str | None:
    """The library's word for a side, kind, class or frequency, if the cell holds one."""
    written = plain(cell).replace(" ", "")
    for word, others in _spellings(column).items():
        if re.fullmatch(others, written) or (written == word and not word.isdigit()):
            return word
    return None
