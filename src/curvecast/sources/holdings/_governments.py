"""Which government bonds are free of the spread charge: an EEA state's, in its own currency (article 180)."""

import re

import numpy as np

from curvecast._numeric import Flags
from curvecast.sources.formats import Cell
from curvecast.sources.holdings._columns import Columns
from curvecast.sources.holdings._headings import ISIN
from curvecast.sources.layout import plain

_EEA = {
    "AT": "austria|osterreich|autriche",
    "BE": "belgium|belgien|belgique",
    "BG": "bulgari(a|en|e)",
    "HR": "croati[ae]|kroatien",
    "CY": "cyprus|zypern|chypre",
    "CZ": "czech(ia| republic)|tschechi(en|sche republik)|tchequie",
    "DK": "d[ea]nmark|danemark",
    "EE": "estoni[ae]|estland",
    "FI": "finn?lande?",
    "FR": "france|frankreich",
    "DE": "germany|deutschland|allemagne",
    "GR": "greece|griechenland|grece",
    "HU": "hungary|ungarn|hongrie",
    "IS": "iceland|islande?",
    "IE": "ireland|irlande?",
    "IT": "ital(y|ien|ie)",
    "LV": "latvia|lettland|lettonie",
    "LI": "liechtenstein",
    "LT": "lithuania|litauen|lituanie",
    "LU": "luxembo?urg",
    "MT": "malt[ae]",
    "NL": "netherlands|niederlande|pays bas",
    "NO": "norway|norwegen|norvege",
    "PL": "poland|polen|pologne",
    "PT": "portugal",
    "RO": "romania|rumanien|roumanie",
    "SK": "slovak(ia| republic)|slowakei|slovaquie",
    "SI": "sloveni[ae]|slowenien",
    "ES": "spain|spanien|espagne",
    "SE": "sweden|schweden|suede",
    "EU": "european union|europaische union|union europeenne",
}
_THREE_LETTERS = {
    **{"aut": "AT", "bel": "BE", "bgr": "BG", "hrv": "HR", "cyp": "CY", "cze": "CZ", "dnk": "DK", "est": "EE"},
    **{"fin": "FI", "fra": "FR", "deu": "DE", "grc": "GR", "hun": "HU", "isl": "IS", "irl": "IE", "ita": "IT"},
    **{"lva": "LV", "lie": "LI", "ltu": "LT", "lux": "LU", "mlt": "MT", "nld": "NL", "nor": "NO", "pol": "PL"},
    **{"prt": "PT", "rou": "RO", "svk": "SK", "svn": "SI", "esp": "ES", "swe": "SE"},
}
_NOT_IN_EURO = {"CZ": "CZK", "DK": "DKK", "HU": "HUF", "IS": "ISK", "LI": "CHF", "NO": "NOK", "PL": "PLN", "RO": "RON"}
_NOT_IN_EURO |= {"SE": "SEK"}
_OTHER_OECD = "AU CA CH CL CO CR GB IL JP KR MX NZ TR US"
EEA_OR_OECD = frozenset([*_EEA, *_OTHER_OECD.split()])


def government_classes(
    columns: Columns, currencies: np.ndarray, rows: Flags, listed_in: np.ndarray | None = None
) -> np.ndarray:
    """The class of each of the `rows` as a government's bond.

    Its country is that of the column of countries, or else of its ISIN, or else the one that it is `listed_in`.
    """
    stated = columns.each("country", _country_code, rows)
    of_isin = columns.each("code", lambda cell: str(cell)[:2] if ISIN.fullmatch(str(cell)) else "", rows)
    countries = np.where(stated != "", stated, of_isin)
    is_unknown = rows & ((countries == "") | (countries == "XS"))
    if listed_in is not None:
        is_at_home = is_unknown & (listed_in != "LU") & (listed_in != "IE")  # the world's bonds are listed in these two
        countries = np.where(is_at_home, listed_in, countries)
        is_unknown &= ~is_at_home
        if is_at_home.any():
            columns.assume("note", f"{is_at_home.sum()} government bonds are taken to be of the country of their CIC.")
    if is_unknown.any():
        message = (
            f"{is_unknown.sum()} government bonds name no country, and count as outside the EEA, so they may be "
            "charged for spread and concentration. Add a column `Country`, or give their `class`."
        )
        columns.assume("note", message)
    classes = np.full(len(columns), "", dtype=object)
    for position in np.flatnonzero(rows):
        country = countries[position]
        is_domestic = currencies[position] in ("", _NOT_IN_EURO.get(country, "EUR"))
        classes[position] = "eea-government" if country in _EEA and is_domestic else "other-government"
    return classes


def _country_code(cell: Cell) -> str:
    """Two capitals for a state of the EEA, and else the cell's plain words."""
    words = plain(cell)
    if words in _THREE_LETTERS:
        return _THREE_LETTERS[words]
    return next((code for code, names in _EEA.items() if re.fullmatch(f"{code.lower()}|{names}", words)), words)
