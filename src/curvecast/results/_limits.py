"""The levels that own funds are held against: the law's two, and the firm's own limit."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from curvecast.results._run_view import RunView
from curvecast.schemas.results import BREACHES, CAPITAL, Fact, Threshold, limit_threshold

_LIMIT_IN_A_KEY = re.compile(r"the limit of (\d+)%")


class Level(NamedTuple):
    """A level of the solvency ratio, where 1 is 100%, and its key in `breaches`."""

    ratio: float
    threshold: str


@dataclass(frozen=True, eq=False)
class Limits:
    """Those of a run that has the table `solvency`, under the rules in force."""

    results: RunView

    @property
    def required(self) -> Level:
        """The solvency capital requirement."""
        return Level(1.0, Threshold.SCR.value)

    @property
    def own(self) -> Level | None:
        """The firm's limit, if it has set one. Earlier releases kept it only in the keys of `breaches`."""
        if stated := self.results.facts.get(Fact.LIMIT):
            return Level(float(stated), limit_threshold(float(stated)))
        thresholds = self.results.breaches.rows["threshold"] if self.results.has(BREACHES) else []
        for threshold in thresholds:
            if found := _LIMIT_IN_A_KEY.fullmatch(threshold):
                return Level(int(found[1]) / 100, threshold)
        return None

    @property
    def levels(self) -> list[Level]:
        """The requirement, and then the firm's limit if it is higher."""
        own = self.own
        return [self.required, own] if own and own.ratio > 1 else [self.required]

    @property
    def minimum(self) -> float | None:
        """The minimum capital requirement as an amount, if the run has one."""
        if not self.results.has(CAPITAL):
            return None
        rows = self.results.table(CAPITAL).where(regime=self.results.regime, module="mcr")
        known = rows.loc[rows["source"] != "missing", "charge"]
        return float(known.item()) if len(known) else None

    @property
    def minimum_shortfall(self) -> float:
        """What own funds lack to the minimum capital requirement; 0 if they cover it, or there is none."""
        minimum = self.minimum
        return 0.0 if minimum is None else max(minimum - self.results.own_funds, 0.0)

    def breached_by(self, ratio: float) -> Level | None:
        """The lowest level that a ratio is under."""
        return next((level for level in self.levels if ratio < level.ratio), None)

    def headroom(self, level: Level) -> float:
        """Today's own funds less those that the level takes. A shortfall is negative."""
        return self.results.own_funds - level.ratio * float(self.results.solvency_in_force["requirement"])
