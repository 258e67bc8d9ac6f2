"""A stored run's tables, for a reader who needs few of them."""

from collections.abc import Iterator, Mapping
from functools import cache

import pandas as pd

from curvecast.store._read import StoredRun


class TablesOnDemand(Mapping[str, pd.DataFrame]):
    """The same as `StoredRun.tables`, but each is read when it is first asked for."""

    def __init__(self, run: StoredRun) -> None:
        self._names = run.table_names
        self._read = cache(run.table)

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._names:
            raise KeyError(name)
        return self._read(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)
