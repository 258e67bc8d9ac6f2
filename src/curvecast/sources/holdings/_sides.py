"""Whether a table without a column of sides holds assets or liabilities."""

import re
from typing import NamedTuple

from curvecast.errors import InputError
from curvecast.sources.holdings._blocks import Block
from curvecast.sources.holdings._headings import usual_word
from curvecast.sources.holdings._mapping import setting
from curvecast.sources.layout import plain

_WORDS = {
    "asset": re.compile(
        r"\b(assets?|holdings?|investments|aktiv(a|seite)|kapitalanlagen?|wertpapier\w*|actifs?|placements)\b"
    ),
    "liability": re.compile(
        r"\b(liabilit(y|ies)|liabs?|best estimates?|bel|technical provisions|benefits?|claims|outgo|annuit(y|ies)"
        r"|pensions|surrenders|premiums|expenses|issued|passiv(a|seite)|verbindlichkeiten|verpflichtungen|\w*rue?ckstellung(en)?"
        r"|\w*leistungen|schae?den|pramien|beitrage|passifs?|engagements|prestations|sinistres|rentes|primes)\b"
    ),
}
_AROUND_A_SIDE = re.compile(r"\b(cash ?flows?|cf|payments?|zahlungen|flux|de|du|of|in|en|\d+)\b")
_IN_A_FIRMS_NAME = re.compile(r"(?i)\b(holdings?|investments|asset manage\w+)\b")
OWED = re.compile(r"(?i)liabilit|issued|passi[vf]|verbindlichk")  # what no list of assets is called


class StatedSide(NamedTuple):
    side: str
    source: str  # the text that says it


def side_in(text: str) -> str | None:
    """The side that a heading, title or file name speaks of, if it speaks of one alone."""
    words = plain(re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", text))
    sides = [side for side, pattern in _WORDS.items() if pattern.search(words)]
    return sides[0] if len(sides) == 1 else None


def plain_side(text: str) -> str | None:
    """The side of a name that is little more than that side's word, as `Liability cash flows (EUR)` is."""
    words = _AROUND_A_SIDE.sub(" ", plain(text.partition("(")[0]))
    return usual_word("side", words)


def stated_side(block: Block) -> StatedSide | None:
    """A table's side and what says so, among its titles, its sheet's name and its file's.

    Where they disagree, the nearest counts if it is a plain one. In a title, `Holdings` may be part of a firm's name.
    """
    titles = [title.text for title in reversed(block.titles)]
    names = [*(_IN_A_FIRMS_NAME.sub(" ", title) for title in titles), block.sheet.name, block.sheet.file]
    said = [StatedSide(side, text) for text in names if (side := side_in(text))]
    if said and (plain_side(said[0].source) or len({side for side, _ in said}) == 1):
        return said[0]
    return None


def ask_for_side(block: Block, cause: str) -> InputError:
    return InputError(
        f"{block.place}: {cause} Put 'assets' or 'liabilities' in the name of the file, or give the side. "
        + setting(block.sheet, "defaults", "side", "asset or liability")
    )
