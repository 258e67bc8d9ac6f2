"""Concentration risk, name by name (Delegated Regulation 2015/35, articles 182 to 187)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats, Ints
from curvecast.regulation import CapitalParameters
from curvecast.valuation.capital._investments import Investments
from curvecast.valuation.capital._kernels import add_by_name
from curvecast.valuation.capital._treatment import NAME_KINDS

_STEPS = np.arange(7.0)
_WHOLE_STEP = 1e-9  # a mean of equal steps can come out a rounding error above them, and must not be rounded up


class Names(NamedTuple):
    """Some names' figures, each (names, scenarios). Amounts are in the home currency."""

    exposures: Floats
    mean_steps: Floats
    steps: Floats  # rounded up
    thresholds: Floats  # shares of the assets
    factors: Floats
    excesses: Floats

    @property
    def charges(self) -> Floats:
        """Each name's own charge."""
        return self.factors * self.excesses


@dataclass(frozen=True, eq=False)
class Concentration:
    """The firm's investments, grouped by name over all its lots.

    A lot that is diversified, or whose debt has no class or rating, counts in the assets and has no names.
    """

    investments: Sequence[Investments]
    parameters: CapitalParameters

    @cached_property
    def assets(self) -> Floats:
        """(scenarios,) what the thresholds are shares of."""
        return sum((part.total for part in self.investments), np.zeros(1))

    def charge(self) -> Floats:
        """(scenarios,) the root of the sum of the names' squared charges."""
        if not self._named:
            return 0.0 * self.assets
        charges = self.names(self._may_exceed()).charges
        return np.asarray(np.sqrt((charges**2).sum(axis=0)) + 0.0 * self.assets)

    def names(self, chosen: Flags) -> Names:
        """The figures of the chosen names."""
        places = np.where(chosen, np.cumsum(chosen) - 1, -1)
        exposures = np.zeros((chosen.sum(), len(self.assets)))
        weighted_steps = np.zeros(exposures.shape)
        for part, names in zip(self._named, self._numbers, strict=True):
            if chosen[names].any():
                steps = np.nan_to_num(part.treatment.steps[part.positions], nan=self._unrated_step)
                shape = (len(names), len(self.assets))
                values = np.ascontiguousarray(np.broadcast_to(part.values, shape))
                held = np.broadcast_to(part.held, shape[1:]).copy()
                add_by_name(exposures, weighted_steps, places[names], values, part.survival, steps, held)
        mean_steps = np.divide(weighted_steps, exposures, out=np.zeros(exposures.shape), where=exposures > 0)
        steps = np.ceil(np.nan_to_num(mean_steps) - _WHOLE_STEP).astype(np.int64)
        thresholds, factors = self._table[:, self.kinds[chosen][:, np.newaxis], steps]
        excesses = np.maximum(exposures - thresholds * self.assets, 0.0)
        return Names(exposures, mean_steps, steps.astype(np.float64), thresholds, factors, excesses)

    @cached_property
    def kinds(self) -> Ints:
        """For each name, the place of its kind in `NAME_KINDS`."""
        kinds = np.zeros(max((names.max() + 1 for names in self._numbers), default=0), dtype=np.int64)
        for part, names in zip(self._named, self._numbers, strict=True):
            kinds[names] = part.treatment.name_kinds[part.positions]
        return kinds

    def _may_exceed(self) -> Flags:
        """For each name, whether it could be charged in any scenario. Most are far below every threshold."""
        peaks = [
            np.fmax.reduce(part.values, axis=1) * part.survival * np.fmax.reduce(part.held) for part in self._named
        ]
        highest = np.bincount(np.concatenate(self._numbers), np.concatenate(peaks))
        thresholds, factors = self._table
        lowest_thresholds = np.where(factors > 0, thresholds, 1.0).min(axis=1)
        return np.asarray(highest > lowest_thresholds[self.kinds] * np.fmin.reduce(self.assets))

    @cached_property
    def _named(self) -> list[Investments]:
        return [part for part in self.investments if part.treatment.is_described and not part.lot.is_diversified]

    @cached_property
    def _numbers(self) -> list[Ints]:
        """For each part that has names, the number of each holding's. Those of a single portfolio are its own."""
        if len({id(part.treatment) for part in self._named}) <= 1:
            return [part.treatment.names[part.positions] for part in self._named]
        keys = [part.treatment.name_keys[part.positions] for part in self._named]
        numbers = pd.factorize(np.concatenate(keys))[0].astype(np.int64)
        return np.split(numbers, np.cumsum([len(part) for part in keys[:-1]]))

    @cached_property
    def _table(self) -> Floats:
        """(threshold and factor, kinds of name, steps)."""
        return np.stack([self.parameters.concentration(kind, _STEPS) for kind in NAME_KINDS], axis=1)

    @cached_property
    def _unrated_step(self) -> float:
        return self.parameters.unrated_concentration_step
