"""The default model: the others' ingredients, combined and recalibrated for each horizon on outcomes already known."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.history import History
from curvecast.models._combination import Combination
from curvecast.models._interface import FittedModel, Model
from curvecast.models._members import SIGNAL_NAMES, Members
from curvecast.schemas import Unit

_LONGEST = 5000  # observations filtered


@dataclass(frozen=True, eq=False)
class FittedRecommended(FittedModel):
    members: Members
    combination: Combination

    def update(self, history: History) -> Self:
        if history.dates[-1] == self.members.last:
            return self
        return replace(self, history=history, members=self.members.continued(history))

    def mean(self, steps: int) -> Floats:
        return self.history.to_levels(self._centre(steps))

    def simulate(self, steps: int, paths: int, rng: np.random.Generator) -> Floats:
        widths = np.array(
            [self.combination.scale(self.members.scales[-1], step) for step in range(1, steps + 1)]
        ) * self._seasons(steps)
        return self.history.to_levels(self._centre(steps) + widths * self.combination.draws(steps, paths, rng))

    def marginals(self, step: int, paths: int, rng: np.random.Generator) -> Floats:
        width = self.combination.scale(self.members.scales[-1], step) * self._seasons(step)[-1]
        return self.history.to_levels(self._centre(step)[-1] + width * self.combination.pool(step))

    def describe(self, steps: int = 1) -> dict[str, pd.DataFrame]:
        combination, recipe = self.combination, self.members.recipe
        count, replayed = (
            f"{combination.independent(steps):.0f} outcomes that do not overlap",
            combination.replayed_share(steps),
        )
        rows = [
            ("volatility", name, weight, f"from {prior:.0%}, on {count}")
            for name, weight, prior in zip(recipe.names, combination.weights(steps), recipe.prior, strict=True)
        ]
        spread = combination.width(steps) * combination.scale(self.members.scales[-1], steps) * self._seasons(steps)[-1]
        pull = float(
            np.median(
                np.abs(self._centre(steps)[-1] - self.history.last(1).states[0]) / np.where(spread > 0, spread, np.inf)
            )
        )
        strongest = SIGNAL_NAMES[int(np.abs(combination.slopes(steps)).mean(axis=0).argmax())]
        verdict = (
            "in effect the random walk"
            if pull < 0.1
            else "close to the random walk"
            if pull < 0.3
            else "apart from the random walk"
        )
        rows += [
            (
                "mean",
                f"random-walk, moved by six signals; most by {strongest}",
                1.0,
                f"{verdict}: {pull:.2f} standard deviations from today's values",
            ),
            ("shape", "past forecast errors, replayed and mirrored", replayed, f"grows with the evidence: {count}"),
            (
                "shape",
                "single steps added up, at an uncertain width",
                1 - replayed,
                "reaches beyond the few outcomes seen",
            ),
        ]
        return {"recipe": pd.DataFrame(rows, columns=["part", "ingredient", "weight", "why"])}

    def _centre(self, steps: int) -> Floats:
        return np.asarray(
            self.history.last(1).states[0]
            + self.combination.drift(self.members.signals[-1], self.members.scales[-1], steps)
        )

    def _seasons(self, steps: int) -> Floats:
        return np.asarray(np.sqrt((self.members.seasons_ahead(steps) ** 2).cumsum(axis=0)))


class Recommended(Model):
    """Short, long and level-scaled volatilities, weighed and recalibrated by their own past errors at each horizon."""

    name: ClassVar[str] = "recommended"

    def fit(self, history: History) -> FittedRecommended:
        window = history.last(_LONGEST)
        members = Members.of(window)
        return FittedRecommended(history, members, Combination(window.states, members))

    def refit_interval(self, unit: Unit) -> int:
        return {"d": 40, "w": 8, "m": 3}.get(unit, 1)
