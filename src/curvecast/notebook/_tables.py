"""What `value`, `run` and `run_backtest` give: tables by name."""

import difflib
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from curvecast.errors import InputError


@dataclass(frozen=True, eq=False, repr=False)
class Tables:
    """A calculation's result tables, which are looked up as a stored run's are."""

    title: str
    tables: Mapping[str, pd.DataFrame]

    def table(self, name: str) -> pd.DataFrame:
        """A copy of one table, such as `solvency` or `findings`. Rates are decimals and tenors are years."""
        if name not in self.tables:
            close = difflib.get_close_matches(str(name), self.tables, n=1)
            remedy = f"Did you mean '{close[0]}'?" if close else f"Choose from {', '.join(self.tables)}."
            raise InputError(f"There is no table '{name}' in the {self.title}. {remedy}")
        return self.tables[name].reset_index(drop=True)

    def __repr__(self) -> str:
        names = textwrap.shorten(", ".join(self.tables), 80, placeholder=" ...")
        return f"Tables({self.title}; {len(self.tables)} tables: {names})"
