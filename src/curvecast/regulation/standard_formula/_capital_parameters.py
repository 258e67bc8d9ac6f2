"""The standard formula's parameters under one regime, by what they are for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.regulation._correlations import Correlations
from curvecast.regulation.standard_formula._published import Entry
from curvecast.regulation.standard_formula._spread import SpreadBands, spread_row

_WORST_COVERED_STEP = 1


@dataclass(frozen=True, eq=False)
class CapitalParameters:
    """The factors, shocks and correlations of the standard formula. All are decimals.

    Attributes:
        entries: By name, each parameter with its source and firmness.
        spread_factors: By a holding's id, a factor that the user gives in place of the table's.
    """

    entries: Mapping[str, Entry]
    spread_factors: Mapping[str, float] = field(default_factory=dict)

    def value(self, name: str) -> float:
        """A parameter that is one number."""
        (value,) = self.entries[name].values
        return value

    def values(self, name: str) -> Floats:
        """A parameter that has a number for each band or step."""
        return np.array(self.entries[name].values)

    def spread_bands(self, holding_class: str, step: float) -> SpreadBands:
        """The spread table's row for a class of bond and a credit quality step, which is NaN if it is unrated."""
        starts = self.values("spread.band_starts")
        row = spread_row(holding_class, step)
        if row is None:
            return SpreadBands(starts, np.zeros_like(starts), np.zeros_like(starts))
        return SpreadBands(starts, self.values(f"{row}.intercepts"), self.values(f"{row}.slopes"))

    def equity_fall(self, holding_class: str, symmetric_adjustment: float | Floats) -> Floats:
        """The share of their value that shares of a class lose, in the adjustment's shape. No class is type 2."""
        name = f"equity.{holding_class or 'type-2'}"
        adjustment = self.value(f"{name}.adjustment_weight") * np.asarray(symmetric_adjustment)
        return np.asarray(self.value(f"{name}.fall") + adjustment)

    @staticmethod
    def is_type_1(holding_class: str) -> bool:
        """Whether a class of shares adds to the loss of type 1. All others add to that of type 2."""
        return holding_class in ("type-1", "strategic-1")

    def symmetric_adjustment(self, index_over_mean: float | Floats) -> Floats:
        """The adjustment when the equity index stands at this multiple of its mean over 36 months (article 172)."""
        return self.within_limit(self.unlimited_adjustment(index_over_mean))

    def unlimited_adjustment(self, index_over_mean: float | Floats) -> Floats:
        """The symmetric adjustment before its limit, which differs between the regimes."""
        beyond_trend = np.asarray(index_over_mean) - 1 - self.value("symmetric_adjustment.trend")
        return np.asarray(self.value("symmetric_adjustment.weight") * beyond_trend)

    def within_limit(self, adjustment: float | Floats) -> Floats:
        """As much of a symmetric adjustment as these rules allow."""
        limit = self.symmetric_adjustment_limit
        return np.asarray(np.clip(adjustment, -limit, limit))

    @property
    def symmetric_adjustment_limit(self) -> float:
        """The most that the adjustment can be, either way."""
        return self.value("symmetric_adjustment.limit")

    @property
    def property_fall(self) -> float:
        """The share of their value that land and buildings lose."""
        return self.value("property.fall")

    def currency_shock(self, home: str, foreign: str) -> float:
        """The share by which a foreign currency rises and falls. It is smaller where one is pegged to the other."""
        pegged = "currency." + "-".join(sorted((home, foreign)))
        return self.value(pegged if pegged in self.entries else "currency.shock")

    def concentration(self, kind_of_name: str, step: float | Floats) -> tuple[Floats, Floats]:
        """The share of the assets that a name may have for nothing, and the factor on what it has beyond that.

        `kind_of_name` is "ordinary", "covered", "property", "eea-government" or "other-government". `step` is the
        name's credit quality step, rounded up already, or NaN if it is unrated. Both results have its shape.
        """
        steps = np.ceil(np.where(np.isnan(step), self.unrated_concentration_step, step)).astype(int)
        threshold = self.values("concentration.thresholds")[steps]
        factor = self.values("concentration.factors")[steps]
        if kind_of_name == "covered":
            threshold = np.where(steps <= _WORST_COVERED_STEP, self.value("concentration.covered.threshold"), threshold)
        elif kind_of_name == "property":
            threshold = np.full(steps.shape, self.value("concentration.property.threshold"))
            factor = np.full(steps.shape, self.value("concentration.property.factor"))
        elif kind_of_name == "eea-government":
            factor = np.zeros(steps.shape)
        elif kind_of_name == "other-government":
            factor = self.values("concentration.other-government.factors")[steps]
        elif kind_of_name != "ordinary":
            raise KeyError(f"concentration risk knows no kind of name '{kind_of_name}'")
        return np.asarray(threshold), np.asarray(factor)

    @property
    def unrated_concentration_step(self) -> float:
        """The step with which an unrated holding counts in its name's mean."""
        return self.value("concentration.unrated_step")

    def correlations(self, risks: Sequence[str]) -> Correlations:
        """The matrix of these risks, which come in the order of the parameters' names."""
        correlations = Correlations(
            tuple((risk, other, self.value(f"correlation.{risk}.{other}")) for risk, other in combinations(risks, 2))
        )
        if not correlations.is_possible(risks):
            raise InputError(
                f"solvency.parameters: the correlations of {', '.join(risks)} contradict each other, so that some "
                "charges would have a negative variance. Bring them closer to the standard formula's."
            )
        return correlations
