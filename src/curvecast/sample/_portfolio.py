"""A life insurer whose liabilities are longer than its assets."""

import math
from collections.abc import Sequence

import pandas as pd

from curvecast.sources import SourceFile

_BONDS = {2: (90, 2.0), 4: (110, 2.25), 7: (140, 2.5), 10: (200, 3.0), 15: (220, 3.0), 20: (210, 3.25), 30: (190, 3.25)}


def example_portfolio() -> SourceFile:
    """Bonds of 1,160 million and some cash, against benefits that run off over 60 years."""
    lines = ["id,side,kind,maturity,amount,coupon,frequency", "cash,asset,cashflow,0,60000000,,"]
    lines += [
        f"bond {years}y,asset,bond,{years},{millions}000000,{coupon}%,1" for years, (millions, coupon) in _BONDS.items()
    ]
    for year in range(1, 61):
        thousands = round(48_000 * (1 + year / 22) * math.exp(-((year / 24) ** 1.5)))
        lines.append(f"benefits year {year},liability,cashflow,{year},{thousands}000,,")
    return SourceFile("example-portfolio.csv", "\n".join([*lines, ""]).encode())


def example_shares(names: Sequence[str]) -> SourceFile:
    """A million in each share, for a market that has only prices."""
    table = pd.DataFrame({"id": names, "side": "asset", "kind": "equity", "maturity": "", "amount": 1_000_000})
    return SourceFile("example-portfolio.csv", table.to_csv(index=False, lineterminator="\n").encode())
