"""Forecasts of several curves at once under the HJM drift condition."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field

from curvecast._numeric import Floats, Ints
from curvecast._parallel import ParallelMap
from curvecast.errors import ModelError
from curvecast.history import History
from curvecast.models.core._ewma_kernels import ewma_paths, ewma_variances
from curvecast.models.core._gaussian_draws import normal_marginals
from curvecast.models.core._interface import FittedModel
from curvecast.models.core._windowed_model import WindowedModel
from curvecast.models.hjm._forward_rates import check_indices
from curvecast.models.hjm._study_tables import latest_fit_tables, rolling_fit_tables
from curvecast.models.hjm._system import Estimate, System, reduced_root
from curvecast.schemas import STEPS_A_YEAR, Tenor, Unit

_MOST_GROWTH = 2.5
_ROLLING_FITS = 80  # at most, a quarter apart


@dataclass(frozen=True, eq=False)
class FittedHjm(FittedModel):
    """The forward rates' VAR(1): the roll down the curves, a drift, and shocks."""

    system: System
    drift: Floats  # (coordinates,) of one step
    loadings: Floats  # (coordinates, components) of one step
    residuals: Floats | None  # to resample; none for Gaussian innovations
    decay: float | None  # of the volatility that filters them
    _stable_horizons: set[int] = field(default_factory=set, init=False)  # paths come in many chunks

    def mean(self, steps: int) -> Floats:
        return np.asarray(self._run(np.zeros((steps, 1, len(self.drift))))[0])

    def simulate(self, steps: int, paths: int, rng: np.random.Generator) -> Floats:
        if self.residuals is None:
            return self._run(rng.standard_normal((steps, paths, self.loadings.shape[1])) @ self.loadings.T)
        draws = rng.integers(len(self.residuals), size=(paths, steps))
        if self.decay is None:
            return self._run(self.residuals[draws.T])
        return self._run(self._filtered_shocks(self.residuals, draws, self.decay))

    def _filtered_shocks(self, residuals: Floats, draws: Ints, decay: float) -> Floats:
        """(steps, paths, coordinates): the drawn rows of the residuals, rescaled to each path's volatility."""
        # A basis has a volatility of its own. Scaling each curve by itself would pull the curves apart.
        residuals = residuals @ self.system.apart.T
        usual = (residuals**2).mean(axis=0) + 1e-30
        variances = ewma_variances(residuals, usual, decay, 1e-3 * usual)
        shocks = residuals / np.sqrt(variances[:-1])
        sums = ewma_paths(np.zeros_like(usual), variances[-1], shocks - shocks.mean(axis=0), draws, decay)
        filtered = np.diff(sums, axis=1, prepend=0.0) @ np.linalg.inv(self.system.apart).T
        return np.swapaxes(filtered, 0, 1)

    def marginals(self, step: int, paths: int, rng: np.random.Generator) -> Floats:
        if self.residuals is not None:
            return super().marginals(step, paths, rng)
        centre = self._states(np.zeros((step, 1, len(self.drift))))[0, -1]
        return self.history.to_levels(normal_marginals(centre, np.sqrt(np.diag(self.covariance(step)))))

    def covariance(self, step: int) -> Floats:
        """(series, series): the covariance of the states so many steps ahead, in closed form."""
        total = np.zeros((len(self.drift),) * 2)
        moved = self.loadings
        for _ in range(step):
            total = total + moved @ moved.T
            moved = self.system.transition @ moved
        return np.asarray(self.system.decode @ total @ self.system.decode.T)

    def _check_stable(self, steps: int) -> None:
        """Refuse a horizon if, at any step up to it, the widest rate has spread far faster than a random walk."""
        if steps in self._stable_horizons:
            return
        to_rates = self.system.decode[self.history.is_rate]
        moved = self.loadings
        variances = np.zeros(len(to_rates))
        first_variance = ((to_rates @ moved) ** 2).sum(axis=1).max()
        for step in range(1, steps + 1):
            variances += ((to_rates @ moved) ** 2).sum(axis=1)
            if variances.max() > _MOST_GROWTH**2 * step * first_variance:
                raise ModelError(
                    f"on these tenors it is unstable over {steps} steps: at step {step} its deviation passes "
                    f"{_MOST_GROWTH} times a random walk's. Use a shorter horizon, fewer tenors, or another model."
                )
            moved = self.system.transition @ moved
        self._stable_horizons.add(steps)

    def _run(self, shocks: Floats) -> Floats:
        """(paths, steps, series) levels under (steps, paths, coordinates) shocks."""
        return self.history.to_levels(self._states(shocks))

    def _states(self, shocks: Floats) -> Floats:
        """The forwards' moves under these shocks, as changes to today's zero rates and other states."""
        self._check_stable(len(shocks))
        today = self.history.last(1).states[0]
        start = forwards = self.system.encode @ today
        moves = np.empty((shocks.shape[1], len(shocks), len(today)))
        for step, shock in enumerate(shocks):
            forwards = forwards @ self.system.transition.T + self.drift + shock
            moves[:, step] = (forwards - start) @ self.system.decode.T
        return np.asarray(today + moves)


class Hjm(WindowedModel):
    """Forward rates of a discount curve and up to three tenor curves, with the no-arbitrage drift and risk premia.

    It is the model of Sabelli, Pioppi, Sitzia and Bormetti, by maximum likelihood. Each curve needs three tenors.
    A curve in another currency counts among the four, and is a discount curve of its own.
    `innovations` are Gaussian, resampled (`bootstrap`), or resampled at today's volatility (`filtered`).
    """

    name: ClassVar[str] = "hjm"
    usual_windows: ClassVar[Mapping[Unit, int]] = {"d": 757, "w": 157, "m": 121}

    innovations: Literal["gaussian", "bootstrap", "filtered"] = "gaussian"
    variance_share: float = Field(
        1.0,
        gt=0,
        le=1,
        description="The share of the variance that the principal components keep. The paper keeps 0.95.",
    )
    risk_premia: bool = Field(
        True, description="Whether the drift holds the estimated risk premia. Without them, the paths are risk-neutral."
    )
    short_buckets: int = Field(
        2, ge=0, description="The number of the discount curve's shortest forward rates that share one price of risk."
    )
    indices: dict[str, Tenor] = Field(
        {},
        description=(
            "The tenor of each projection curve's index. By default it is that under `curve.projections`, or else 3M."
        ),
    )
    decay: float = Field(0.94, gt=0, lt=1, description="The weight of the previous variance, with `filtered` shocks.")
    bootstrap_refits: int = Field(
        500, ge=2, description="The number of refits from which the report's standard errors are estimated."
    )

    def with_indices(self, indices: Mapping[str, float]) -> Self:
        """The model with these indices for the curves that its own setting leaves out."""
        if not indices:
            return self
        return self.model_copy(update={"indices": {**indices, **self.indices}})

    def check_curves(self, history: History) -> None:
        check_indices(self.indices, history)

    def recent(self, history: History) -> History:
        """The usual window, or two changes for each series if that is more."""
        usual = super().recent(history)
        if self.window:
            return usual
        return history.last(max(len(usual), 2 * len(history.series) + 1))

    def estimate(self, history: History) -> Estimate:
        """The maximum-likelihood fit to the window at the end of this history."""
        system = System.of(history, self.indices, self.short_buckets)
        changes = system.adjusted_changes(self.recent(history).states)
        if len(changes) <= 1.5 * len(system.names):
            raise ModelError(f"{len(changes)} changes are too few for {len(system.names)} buckets. Widen the window.")
        root, premia = system.estimate(changes, self.risk_premia)
        return Estimate(system, changes, root, premia)

    def fit(self, history: History) -> FittedHjm:
        self.check_curves(history)
        self._check_components(history)
        system, changes, root, premia = self.estimate(history)
        loadings = reduced_root(root, self.variance_share)
        residuals = None
        if self.innovations != "gaussian":
            directions = loadings / np.linalg.norm(loadings, axis=0)
            residuals = (changes - changes.mean(axis=0)) @ directions @ directions.T
        decay = self.decay if self.innovations == "filtered" else None
        return FittedHjm(history, system, system.drift(root, premia), loadings, residuals, decay)

    def _check_components(self, history: History) -> None:
        beside_rates = [series.name for series in history.series if series.kind in ("spread", "exchange rate")]
        if self.variance_share < 1 and beside_rates:
            raise ModelError(
                f"with a variance_share under 1, {beside_rates[0]} and the rates would compete for the components, and "
                "the smaller moves would be lost. Set variance_share to 1."
            )

    def study(self, history: History, spread: ParallelMap) -> dict[str, pd.DataFrame]:
        unit = history.unit or "d"
        quarter = max(STEPS_A_YEAR[unit] // 4, 1)
        latest_first = history.dates[self.minimum_history(unit, 1) - 1 :][::-quarter]
        dates = latest_first[:_ROLLING_FITS][::-1]
        latest = latest_fit_tables(history, self.estimate(history), self.risk_premia, self.bootstrap_refits, spread)
        return latest | rolling_fit_tables(history, self.estimate, dates, spread)
