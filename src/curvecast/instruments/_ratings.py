"""Agencies' long-term ratings as credit quality steps."""

import math
import re
from functools import lru_cache

from curvecast.errors import InputError

_NOTCH = r"(?:[+-]|[123]|[HL]|\(?(?:HIGH|LOW)\)?|\([HL]\))?"  # S&P and Fitch; Moody's; DBRS
_GRADES = {
    0: "AAA",
    1: f"AA{_NOTCH}",
    2: f"A{_NOTCH}",
    3: f"(?:BBB|BAA){_NOTCH}",
    4: f"(?:BB|BA){_NOTCH}",
    5: f"B{_NOTCH}",
    6: f"(?:CCC|CAA|CC|C){_NOTCH}|CA|D|SD|RD",
}
_PROVISIONAL = r"(?:\(P\))?"
_REMARK = r"(?:U|\(?SF\)?)?(?:\*[+-]?)?"  # unsolicited; structured finance; on watch
_UNRATED = {"", "-", "--", "NR", "N.R.", "NA", "N.A.", "WR", "WD", "UNRATED", "NOTRATED"}


@lru_cache(maxsize=4096)
def rating_step(text: str) -> float:
    """The credit quality step of a rating, from 0 (AAA) to 6 (CCC and below); NaN for a holding that is unrated.

    It reads the scales of S&P, Fitch, Moody's and DBRS, and the steps themselves. Of two ratings joined by `/` the
    worse counts, and of more the second best (article 4 of Delegated Regulation 2015/35).

    Raises:
        InputError: For any other text. The message names no place.
    """
    compact = "".join(text.upper().split()).replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")
    ratings = re.sub(r"\bN/[AR]\b", "NR", compact).split("/")
    steps = sorted(_step(rating, text) for rating in ratings if rating not in _UNRATED)
    if not steps:
        return math.nan
    return float(steps[1] if len(steps) > 1 else steps[0])


def _step(rating: str, written: str) -> int:
    for step, grades in _GRADES.items():
        if re.fullmatch(rf"{step}(?:[.,]0)?|{_PROVISIONAL}(?:{grades}){_REMARK}", rating):
            return step
    raise InputError(
        f"'{written}' is no long-term rating. Write it like AA-, Baa2, A (high) or a step from 0 to 6; "
        "join several with /, and write NR for none."
    )
