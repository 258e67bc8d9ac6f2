"""A result table whose rows are found by their keys."""

from dataclasses import dataclass
from functools import reduce
from operator import and_
from typing import ClassVar, Self

import pandas as pd

from curvecast.errors import CurvecastError
from curvecast.schemas.results import ResultTable


class MissingResultError(CurvecastError, LookupError):
    """A run has no such table, row or fact."""


def where(rows: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    """The rows whose columns have these values."""
    matches = [rows[name] == value for name, value in wanted.items()]
    return rows[reduce(and_, matches)] if matches else rows


@dataclass(frozen=True, eq=False, repr=False)
class KeyedTable:
    """A table's rows, with its declaration."""

    declared: ResultTable
    rows: pd.DataFrame

    def __repr__(self) -> str:
        return f"<{self.declared.name}: {len(self.rows):,} rows by {', '.join(self.declared.key_names) or 'no key'}>"

    def where(self, **wanted: object) -> pd.DataFrame:
        """The rows whose columns have these values; there may be none."""
        return where(self.rows, **wanted)

    def at(self, *keys: object, **named_keys: object) -> pd.Series:
        """The one row with these keys, given in their declared order or by name."""
        names = self.declared.key_names
        wanted = dict(zip(names, keys, strict=False)) | named_keys
        if not names or len(keys) + len(named_keys) != len(names) or wanted.keys() != set(names):
            known = f"Give each of its keys once: {', '.join(names)}." if names else "It has no keys; use `where`."
            raise TypeError(f"{self.declared.name}: that names no single row. {known}")
        found = self.where(**wanted)
        if len(found) != 1:
            sought = ", ".join(f"{name} {value}" for name, value in wanted.items())
            raise MissingResultError(f"{self.declared.name}: {len(found) or 'no'} rows have {sought}.")
        return found.astype(object).squeeze(axis="index")  # as objects, so that a year stays whole


class TableView(KeyedTable):
    """A keyed table of one kind, with the figures that follow from it."""

    DECLARED: ClassVar[ResultTable]

    @classmethod
    def of(cls, rows: pd.DataFrame) -> Self:
        return cls(cls.DECLARED, rows)
