"""What the thesis's forecasters share: a space, a process in it, and settings that can be tuned."""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any, ClassVar, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field

from curvecast._numeric import Floats
from curvecast.curves import DIEBOLD_LI_DECAY
from curvecast.errors import ModelError
from curvecast.history import History
from curvecast.models.core._checked_forecasts import checked_mean
from curvecast.models.core._forecaster import Forecaster, random_stream
from curvecast.models.core._windowed_model import WindowedModel
from curvecast.models.forecasters._calibration import Calibration
from curvecast.models.forecasters._coordinates import Space, factor_space, series_space
from curvecast.models.forecasters._dynamics import Autoregression, FittedProcess, Process
from curvecast.models.forecasters._result_cache import ResultCache, fit_keys
from curvecast.models.forecasters.bayesian._search import Acquisition, Surrogate, bayesian_search
from curvecast.schemas import STEPS_A_YEAR, Listed, Unit, validate_settings

Candidate = Mapping[str, Any]

_REPLAYED_PATHS = 200
_RARE_FITS: ResultCache[FittedProcess] = ResultCache(64)


class ProcessModel(WindowedModel):
    """The base of the thesis's forecasters: a few coordinates for the curve, and a process that moves them on.

    A subclass writes `process`. This class chooses the coordinates (`factors`), lets today's fitting errors fade,
    tunes settings on the past (`tune`, `grid`), and widens the paths by the model's earlier errors (`calibrate`).
    """

    units: ClassVar[tuple[Unit, ...]] = ("w", "m", "q")
    usual_grid: ClassVar[Mapping[str, Sequence[Any]]] = {"decay": (0.1, 0.25, 0.5, DIEBOLD_LI_DECAY, 1.5)}
    usual_refits: ClassVar[bool] = True  # at every origin; otherwise once a year

    factors: Literal["none", "nelson-siegel", "svensson"] = Field(
        "nelson-siegel",
        description=(
            "Whether the model forecasts the rates themselves (`none`), or their `nelson-siegel` or `svensson` factors."
        ),
    )
    decay: float = Field(DIEBOLD_LI_DECAY, gt=0, description="The yearly decay of the Nelson-Siegel factors.")
    second_decay: float = Field(0.15, gt=0, description="The yearly decay of Svensson's fourth factor.")
    fitting_errors: bool = Field(
        True, description="Whether today's errors in fitting the factors fade gradually. The thesis drops them at once."
    )
    refit_every: int | None = Field(None, ge=1, description="Steps between fits, or between searches when tuning.")
    tune: Literal["none", "grid", "bayesian"] = Field(
        "none", description="How settings are searched, on outcomes known at the origin: `none`, `grid` or `bayesian`."
    )
    grid: dict[str, Listed[Any]] = Field(
        {}, description="The values to try for each setting. A Bayesian search covers their range."
    )
    tuning_steps: int = Field(
        12,
        ge=1,
        description="The search minimises the root mean squared error from one step up to this many steps ahead.",
    )
    tuning_origins: int = Field(
        40,
        ge=1,
        description="The number of recent origins, three steps apart, on which the search judges each candidate.",
    )
    evaluations: int = Field(30, ge=5, description="The number of candidates that a Bayesian search tries.")
    acquisition: Acquisition = "expected-improvement"
    surrogate: Surrogate = "bayesian-rvfl"
    calibrate: bool = Field(
        True,
        description="Whether the paths are widened by the model's own earlier errors. The thesis does not widen them.",
    )

    @abstractmethod
    def process(self, core: Floats, space: Space, window: History) -> Process:
        """Fit the dynamics to (dates, coordinates)."""

    def space(self, window: History) -> Space:
        """The coordinates that are forecast."""
        if self.factors == "none":
            return series_space(window)
        return factor_space(window, self.decay, self.second_decay if self.factors == "svensson" else None)

    def refit_interval(self, unit: Unit) -> int:
        return self.refit_every or (1 if self.usual_refits and self.tune == "none" else STEPS_A_YEAR[unit])

    def minimum_history(self, unit: Unit, steps: int) -> int:
        least = super().minimum_history(unit, steps)
        return least + self.tuning_steps if self.tune != "none" and self.window else least

    def fit(self, history: History) -> FittedProcess:
        if not self.calibrate:
            return self._uncalibrated(history)
        if self.refit_interval(history.unit or "d") == 1:
            fitted = self._uncalibrated(history)
        else:  # a search or an ARIMA fit is slow, and the earlier forecasts ask for each one again
            key = next(fit_keys(self, history, [len(history)]))
            fitted = _RARE_FITS.recall(key, partial(self._uncalibrated, history))
        free = self._unconditional()
        return replace(fitted, history=history, calibration=partial(Calibration.of, free, free._replay))

    def _unconditional(self) -> Self:
        """The model without any assumption about the future, since outcomes can judge no other."""
        return self

    def _replay(self, known: History, steps: int) -> tuple[Floats, Floats]:
        """The point forecast and uncalibrated paths, as states, that a backtest would make from this history."""
        fitted = Forecaster(self).at(known)
        assert isinstance(fitted, FittedProcess)
        checked_mean(fitted, steps)
        rng = random_stream(0, self.name, known.dates[-1])  # the record belongs to the fit, so its seed is fixed
        return fitted.mean_states(steps), fitted.uncalibrated_states(steps, _REPLAYED_PATHS, rng)

    def _uncalibrated(self, history: History) -> FittedProcess:
        if self.tune != "none":
            return self._tuned(history)
        window = self.recent(history)
        if not np.ptp(window.states, axis=0).any():
            raise ModelError(
                f"every series is constant from {window.dates[0]}, so there is nothing to fit. Check the data."
            )
        space = self.space(window)
        core = space.core(window.states)
        process = self.process(core, space, window)
        return FittedProcess(history, space, window.dates[0], process, self._errors(window, space))

    def _errors(self, window: History, space: Space) -> Autoregression | None:
        if space.is_exact or not self.fitting_errors:
            return None
        return Autoregression.fit(space.fitting_errors(window.states))

    def with_settings(self, candidate: Candidate) -> Self:
        """This model, untuned, with a candidate's settings in place of its own."""
        return self.model_copy(update={"tune": "none", **candidate})

    def search_grid(self) -> dict[str, list[Any]]:
        """The values to try, by setting: `grid`, or the usual ones for the settings that were not given.

        Each value is checked as the setting that it is.
        """
        own = self.model_dump(exclude_unset=True) | {"tune": "none"}
        usual = {
            name: values
            for name, values in self.usual_grid.items()
            if name not in self.model_fields_set and (name != "decay" or self.factors != "none")
        }

        def checked(name: str, value: Any) -> Any:
            return getattr(validate_settings(type(self), own | {name: value}, f"model {self.name}, grid"), name)

        return {name: [checked(name, value) for value in values] for name, values in (self.grid or usual).items()}

    def candidates(self) -> list[Candidate]:
        """Every combination of the values in `search_grid`."""
        grid = self.search_grid()
        return [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]

    def forecasts(self, history: History, steps: int, candidates: Sequence[Candidate]) -> Floats:
        """(candidates, steps, series) levels; NaN where a fit fails. Override it to share work between them."""
        means = np.full((len(candidates), steps, len(history.series)), np.nan)
        for mean, candidate in zip(means, candidates, strict=True):
            try:
                mean[:] = self.with_settings({**candidate, "calibrate": False}).fit(history).mean(steps)
            except (ModelError, np.linalg.LinAlgError):
                continue
        return means

    def levels(self, window: History, space: Space, core: Floats) -> Floats:
        """(..., steps, coordinates) forecasts as levels."""
        states = space.states(core)
        errors = self._errors(window, space)
        if errors:
            states += errors.mean(space.fitting_errors(window.states), core.shape[-2])
        return window.to_levels(states)

    def window_errors(
        self, history: History, origins: Sequence[int], steps: int, candidates: Sequence[Candidate]
    ) -> Floats:
        """(origins, candidates): the RMSE over the steps after each of these rows; of the rates, if there are any."""
        scored = history.is_rate if history.curves else np.ones(len(history.series), dtype=bool)
        errors = []
        with np.errstate(all="ignore"):
            for row in origins:
                outcomes = history.values[row + 1 : row + 1 + steps]
                misses = self.forecasts(history.first(row + 1), steps, candidates) - outcomes
                errors.append(np.sqrt((misses[..., scored] ** 2).mean(axis=(1, 2))))
        return np.asarray(np.nan_to_num(np.array(errors), nan=np.inf, posinf=np.inf))

    def _tuned(self, history: History) -> "FittedTuned":
        """The fit with the settings that forecast the latest outcomes best."""
        shortest = self.window or min(36, len(history) - self.tuning_steps)
        latest = len(history) - 1 - self.tuning_steps
        earliest = max(shortest, 3) - 1
        origins = range(latest, earliest - 1, -3)[: self.tuning_origins]
        if not origins:
            raise ModelError(
                f"{len(history)} observations are too few to tune {self.tuning_steps} steps ahead. Lower tuning_steps."
            )

        def errors(candidates: Sequence[Candidate]) -> Floats:
            return np.asarray(self.window_errors(history, origins, self.tuning_steps, candidates).mean(axis=0))

        if self.tune == "grid":
            candidates = self.candidates()
            scores = errors(candidates)
        else:
            candidates, scores = self._bayesian(errors)
        if not np.isfinite(scores).any():
            self.with_settings(candidates[0]).fit(history)  # its failure says more
            raise ModelError("every setting that was tried explodes on the past. Give a grid with larger penalties.")
        best = candidates[int(scores.argmin())]
        tuning = pd.DataFrame(
            {
                "setting": list(best),
                "chosen": [f"{value:.4g}" if isinstance(value, float) else str(value) for value in best.values()],
            }
        ).assign(searched_on=str(history.dates[-1]), origins=len(origins), validation_rmse=scores.min())
        return FittedTuned.of(self.with_settings({**best, "calibrate": False}), history, {"tuning": tuning})

    def _bayesian(self, errors: Callable[[Sequence[Candidate]], Floats]) -> tuple[list[Candidate], Floats]:
        """The candidates that a Bayesian search tried, and their errors."""
        grid = self.search_grid()
        if not grid:
            return [{}], errors([{}])

        def candidate(point: Floats) -> Candidate:
            return {name: _value_at(values, share) for (name, values), share in zip(grid.items(), point, strict=True)}

        def log_error(point: Floats) -> float:
            return float(np.log(errors([candidate(point)])[0] + 1e-300))

        rng = np.random.default_rng(0)  # the search belongs to the fit, so its seed is fixed
        points, log_errors = bayesian_search(
            log_error, len(grid), self.evaluations, rng, self.acquisition, self.surrogate
        )
        return [candidate(point) for point in points], np.exp(log_errors)


def _value_at(values: Sequence[Any], share: float) -> Any:
    """The setting at a share of the way through its values. Positive real ones span their range in logarithms."""
    if all(isinstance(value, float) and value > 0 for value in values):
        return float(min(values) * (max(values) / min(values)) ** share)
    return values[min(int(share * len(values)), len(values) - 1)]


@dataclass(frozen=True, eq=False)
class FittedTuned(FittedProcess):
    """A fit with tuned settings. Between searches they stay, and the fit is made anew at each origin."""

    chosen: ProcessModel | None = None

    @classmethod
    def of(cls, chosen: ProcessModel, history: History, tables: Mapping[str, pd.DataFrame]) -> Self:
        fit = chosen.fit(history)
        return cls(history, fit.space, fit.since, fit.process, fit.errors, tables, chosen)

    def update(self, history: History) -> Self:
        if self.chosen and self.chosen.usual_refits:
            return replace(self.of(self.chosen, history, self.tables), calibration=self.calibration)
        return replace(self, history=history)
