"""Whether a table without a column of sides holds assets or liabilities."""

import re
from collections.abc import Iterable

from curvecast.errors import InputError
from curvecast.sources.holdings._blocks import Block
from curvecast.sources.holdings._mapping import setting
from curvecast.sources.layout import plain

_WORDS = {
    "asset": re.compile(
        r"\b(assets?|holdings?|investments|aktiv(a|seite)|kapitalanlagen?|wertpapier\w*|actifs?|placements)\b"
    ),
    "liability": re.compile(
        r"\b(liabilit(y|ies)|liabs?|best estimates?|bel|technical provisions|benefits?|claims|outgo|annuit(y|ies)"
        r"|pensions|surrenders|premiums|issued|passiv(a|seite)|verbindlichkeiten|verpflichtungen|\w*rue?ckstellung(en)?"
        r"|\w*leistungen|schae?den|pramien|beitrage|passifs?|engagements|prestations|sinistres|rentes|primes)\b"
    ),
}


def side_in(text: str) -> str | None:
    """The side that a heading, title or file name speaks of, if it speaks of one alone."""
    words = plain(re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", text))
    sides = [side for side, pattern in _WORDS.items() if pattern.search(words)]
    return sides[0] if len(sides) == 1 else None


def stated_side(block: Block, headings: Iterable[str] = ()) -> tuple[str, str] | None:
    """A table's side and what says so: the nearest of its headings, its titles, its sheet's name and its file's."""
    sources = [list(headings), [title.text for title in block.titles], [block.sheet.name], [block.sheet.file]]
    for texts in sources:
        sides = {side: text for text in texts if (side := side_in(text))}
        if len(sides) == 1:
            return sides.popitem()
    return None


def ask_for_side(block: Block, cause: str) -> InputError:
    return InputError(
        f"{block.place}: {cause} Put 'assets' or 'liabilities' in the name of the file, or give the side. "
        + setting(block.sheet, "defaults", "side", "asset or liability")
    )
