"""The default model: the others' ingredients, combined and recalibrated for each horizon on outcomes already known."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field

from curvecast._numeric import Floats, Ints
from curvecast.history import History
from curvecast.models.core._interface import FittedModel, Model
from curvecast.models.recommended._combination import Combination
from curvecast.models.recommended._two_piece_student import FREEDOM, TwoPiece, student_paths, student_quantiles
from curvecast.models.recommended._volatilities_and_signals import SIGNAL_NAMES, Members
from curvecast.schemas import STEPS_A_YEAR, Unit

_LONGEST = 5000  # observations filtered
_FAR = 0.25  # years; from here on, forecasts in days and weeks take the two-piece shape too
# Rates trend for months. Pooled with theirs, the errors of these kinds would seem to grow as fast with the horizon.
_OWN_GROUPS = {"spread": 1, "exchange rate": 2}
_Row = tuple[str, str, float, str]  # of the report's recipe: part, ingredient, weight, why


@dataclass(frozen=True, eq=False)
class FittedRecommended(FittedModel):
    """Near horizons resample past errors, and far ones have the two-piece shape.

    With `two_piece` off, every horizon resamples mirrored errors, without correction or skew.
    """

    members: Members
    combination: Combination
    two_piece: bool = False

    def update(self, history: History) -> Self:
        if history.dates[-1] == self.members.last:
            return self
        return replace(self, history=history, members=self.members.continued(history))

    def mean(self, steps: int) -> Floats:
        """The point forecast. Under the two-piece shape it is the median, which the paths' mean lies a little above."""
        return self.history.to_levels(self._centre(steps))

    def simulate(self, steps: int, paths: int, rng: np.random.Generator) -> Floats:
        ahead = np.arange(1, steps + 1)
        if self._is_two_piece(steps):
            return self._skewed(student_paths(self.combination.correlation(self._year), steps, paths, rng), ahead)
        draw = self.combination.corrected_draws if self._is_tracked else self.combination.draws
        return self.history.to_levels(self._centre(steps) + self._scales(ahead) * draw(steps, paths, rng))

    def marginals(self, step: int, paths: int, rng: np.random.Generator) -> Floats:
        ahead = np.array([step])
        if self._is_two_piece(step):
            return self._skewed(student_quantiles()[:, None], ahead)
        pool = self.combination.corrected_pool(step) if self._is_tracked else self.combination.pool(step)
        return self.history.to_levels(self._centre(step)[-1] + self._scales(ahead) * pool)

    def describe(self, steps: int = 1) -> dict[str, pd.DataFrame]:
        if self._is_two_piece(steps):
            learnt = self._learnt_rows(steps) if steps < self._year or not self._pieces.applies.all() else []
            rows = [*self._two_piece_rows(steps), *learnt, self._mean_row(steps)]
        else:
            rows = [*self._learnt_rows(steps), self._mean_row(steps), *self._resampling_rows(steps)]
        return {"recipe": pd.DataFrame(rows, columns=["part", "ingredient", "weight", "why"])}

    @property
    def _year(self) -> int:
        return STEPS_A_YEAR[self.history.unit or "d"]

    @cached_property
    def _pieces(self) -> TwoPiece:
        return TwoPiece.of(self.history)

    @property
    def _is_tracked(self) -> bool:
        """Months give too few outcomes for a record of misses."""
        return self.two_piece and self.history.unit in ("d", "w")

    def _is_two_piece(self, steps: int) -> bool:
        is_far = self.history.unit == "m" or steps >= _FAR * self._year
        return self.two_piece and is_far and bool(self.history.curves)

    def _skewed(self, draws: Floats, ahead: Ints) -> Floats:
        """Levels so many steps ahead, from symmetric draws of variance 1: (..., steps, series)."""
        rise, fall = self._pieces.deviations(ahead / self._year, self._deviations(ahead))
        states = self._centre(int(ahead[-1]))[ahead - 1] + draws * np.where(draws > 0, rise, fall)
        return self.history.to_levels(self._pieces.floored(states))

    def _scales(self, ahead: Ints) -> Floats:
        """(steps, series): the volatility that standardised errors are multiplied by."""
        scales = np.array([self.combination.scale(self.members.scales[-1], int(step)) for step in ahead])
        return np.asarray(scales * self._seasons(int(ahead[-1]))[ahead - 1])

    def _deviations(self, ahead: Ints) -> Floats:
        """(steps, series): the forecast errors' deviations, as learnt from past ones."""
        return np.asarray(self._scales(ahead) * np.array([self.combination.width(int(step)) for step in ahead]))

    def _two_piece_rows(self, steps: int) -> list[_Row]:
        pieces = self._pieces
        narrowing = float(np.median((pieces.fall / pieces.rise)[self.history.is_rate]))
        shape = f"two halves of a Student t with {FREEDOM} degrees of freedom, and a soft floor"
        return [
            (
                "shape",
                shape,
                min(steps / self._year, 1.0),
                f"at today's rates, falls are {narrowing:.0%} as wide as rises",
            ),
            ("long-run volatility", "this market's 12-month changes", pieces.own_share, "grows with the history"),
            ("long-run volatility", "an international prior", 1 - pieces.own_share, "chosen knowing 2022"),
        ]

    def _learnt_rows(self, steps: int) -> list[_Row]:
        recipe = self.members.recipe
        return [
            ("volatility", name, weight, f"from {prior:.0%}, on {self._evidence(steps)}")
            for name, weight, prior in zip(recipe.names, self.combination.weights(steps), recipe.prior, strict=True)
        ]

    def _mean_row(self, steps: int) -> _Row:
        deviations = self._deviations(np.array([steps]))[0]
        drift = self._centre(steps)[-1] - self.history.last(1).states[0]
        pull = float(np.median(np.abs(drift) / np.where(deviations > 0, deviations, np.inf)))
        strongest = SIGNAL_NAMES[int(np.abs(self.combination.slopes(steps)).mean(axis=0).argmax())]
        verdict = "apart from the random walk"
        if pull < 0.1:
            verdict = "in effect the random walk"
        elif pull < 0.3:
            verdict = "close to the random walk"
        why = f"{verdict}: {pull:.2f} standard deviations from today's values"
        return ("mean", f"random-walk, moved by six signals; most by {strongest}", 1.0, why)

    def _resampling_rows(self, steps: int) -> list[_Row]:
        replayed = self.combination.replayed_share(steps)
        evidence = f"grows with the evidence: {self._evidence(steps)}"
        rows = [
            ("shape", "past forecast errors, replayed and mirrored", replayed, evidence),
            (
                "shape",
                "single steps added up, at an uncertain width",
                1 - replayed,
                "reaches beyond the few outcomes seen",
            ),
        ]
        if self._is_tracked:
            skew = float(np.median(self.combination.track_record(steps).skew))
            why = f"rises are {np.sqrt((1 + skew) / (1 - skew)):.0%} as wide as falls"
            rows.append(("shape", "corrected by the record of misses, and skewed as recent errors are", 1.0, why))
        return rows

    def _evidence(self, steps: int) -> str:
        return f"{self.combination.independent(steps):.0f} outcomes that do not overlap"

    def _centre(self, steps: int) -> Floats:
        """(steps, series): the point forecast, with prices in logarithms."""
        drift = self.combination.drift(self.members.signals[-1], self.members.scales[-1], steps)
        return np.asarray(self.history.last(1).states[0] + drift)

    def _seasons(self, steps: int) -> Floats:
        """(steps, series): how the volatility adds up to each step, given the weekdays in between."""
        return np.asarray(np.sqrt((self.members.seasons_ahead(steps) ** 2).cumsum(axis=0)))


class Recommended(Model):
    """Volatilities weighed by their past errors; over months, falls shrink with the level of rates and rises do not.

    It is the default model. Six views of volatility are weighed, for each horizon, on outcomes that were already
    known. The mean is the random walk's, moved a little by six signals.
    """

    name: ClassVar[str] = "recommended"
    shape: Literal["two-piece", "mirrored"] = Field(
        "two-piece",
        description=(
            "The shape of the distribution: `two-piece`, or `mirrored`, which makes falls as wide as rises at "
            "every horizon and has no floor."
        ),
    )

    def fit(self, history: History) -> FittedRecommended:
        window = history.last(_LONGEST)
        members = Members.of(window)
        groups = np.array([_OWN_GROUPS.get(series.kind, 0) for series in history.series])
        combination = Combination(window.states, members, groups)
        return FittedRecommended(history, members, combination, self.shape == "two-piece")

    def refit_interval(self, unit: Unit) -> int:
        return {"d": 40, "w": 8, "m": 3}.get(unit, 1)
