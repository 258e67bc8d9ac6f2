"""The one way from a model and a date to a forecast, for today's scenarios and for backtests alike."""

import zlib
from dataclasses import dataclass, field

import numpy as np

from curvecast.errors import InputError, ModelError
from curvecast.history import History, as_full_history, as_history, period_numbers
from curvecast.models.core._interface import FittedModel, Model
from curvecast.schemas import UNIT_NAMES, Horizon


def random_stream(seed: int, model: str, origin: np.datetime64) -> np.random.Generator:
    """The generator of one model at one origin, whatever else is computed, and wherever."""
    return np.random.default_rng([seed, zlib.crc32(model.encode()), int(origin.astype(np.int64)) + 1_000_000])


def ready_history(model: Model, history: History, horizon: Horizon) -> History:
    """A raw history as the model needs it to forecast that horizon from the last date."""
    history = as_history(history, "ready_history")
    steps = f"{UNIT_NAMES[horizon.unit]}s"
    if horizon.unit not in model.units:
        raise InputError(f"{model.name} does not forecast in {steps}. Choose another horizon or model.")
    known = history.sampled(horizon.unit).until(history.dates[-1]).spliced()
    needed = model.minimum_history(horizon.unit, horizon.steps)
    if len(known) < needed:
        raise InputError(
            f"too little history for {model.name} at {horizon.text}: it needs {needed} {steps}, and the data "
            f"up to {history.dates[-1]} has {len(known)}. Give a longer history, or choose other --horizons."
        )
    return known


@dataclass
class Forecaster:
    """Gives a model as it stood at an origin: fitted on the calendar's last refit date, then updated.

    It keeps its latest fit, so origins in rising order cost one fit for each refit date.
    """

    model: Model
    _last_fit: FittedModel | None = field(default=None, init=False, repr=False)
    _fitted_to: History | None = field(default=None, init=False, repr=False)

    def at(self, history: History) -> FittedModel:
        """The fit at the last date of `history`, which is sampled at the horizon's unit. Its holes are spliced."""
        history = as_full_history(history, "Forecaster.at").spliced()
        at_refit = self._refit_history(history)
        last = self._last_fit
        if last is None or not self._was_fitted_to(at_refit):
            try:
                last = self.model.fit(at_refit)
            except np.linalg.LinAlgError as failure:
                raise ModelError(f"the fit is singular ({failure}). Look for constant series.") from failure
            self._last_fit = last
            self._fitted_to = at_refit
        return last if at_refit is history else last.update(history)

    def _was_fitted_to(self, history: History) -> bool:
        earlier = self._fitted_to
        return (
            earlier is not None
            and earlier.series == history.series
            and earlier.curves == history.curves
            and np.array_equal(earlier.dates, history.dates)
            and np.array_equal(earlier.values, history.values)
        )

    def _refit_history(self, history: History) -> History:
        """The history up to the latest date on which the model is refitted."""
        unit = history.unit or "d"
        interval = self.model.refit_interval(unit)
        if interval == 1:
            return history
        long_enough = max(len(history) - self.model.minimum_history(unit, 1) + 1, 1)  # dates that allow a fit
        recent = history.dates[-min(2 * interval, long_enough) :]
        if history.after_hole.any():
            # A fit from before a hole knows the past at other levels than the splice gives it.
            recent = recent[recent >= history.dates[history.after_hole][-1]]
        blocks = period_numbers(recent, unit) // interval
        # A tenor that came or went since the refit date calls for a fit from that day.
        for day in recent[:-1][blocks[:-1] == blocks[-1]]:
            if (at_refit := history.until(day)).series == history.series:
                return at_refit
        return history
