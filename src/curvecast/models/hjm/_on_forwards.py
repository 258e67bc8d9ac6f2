"""Any model's forecasts, read as forward rates, so that the one backtest can test those."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from pydantic import Field, SerializeAsAny

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.history import History, as_history
from curvecast.models.core._interface import FittedModel, Model
from curvecast.models.hjm._forward_rates import check_indices, forward_matrix
from curvecast.schemas import Tenor, Unit


def forward_history(history: History, indices: Mapping[str, float] | None = None) -> History:
    """A history of zero rates as the forward rates of Sabelli, Pioppi, Sitzia and Bormetti, under the same names.

    The discount curve, and any in another currency, gives instantaneous forwards. Each other gives the forward over its
    index's period that ends at the tenor; `indices` holds those periods in years, by curve, and three months is the
    default.
    """
    history = as_history(history, "forward_history")
    check_indices(indices or {}, history)
    if not history.observed.all():
        row, column = np.argwhere(~history.observed)[0]
        raise InputError(
            f"{history.names[column]}, {history.dates[row]}: there is no value, and a forward rate needs the whole "
            "curve. Leave out that series or that date."
        )
    return replace(history, values=history.values @ forward_matrix(history, indices or {}).T)


@dataclass(frozen=True, eq=False)
class _FittedOnForwards(FittedModel):
    on_zeros: FittedModel
    to_forwards: Floats  # (series, series)

    def update(self, history: History) -> Self:
        return replace(self, history=history, on_zeros=self.on_zeros.update(_zero_history(history, self.to_forwards)))

    def mean(self, steps: int) -> Floats:
        return np.asarray(self.on_zeros.mean(steps) @ self.to_forwards.T)

    def simulate(self, steps: int, paths: int, rng: np.random.Generator) -> Floats:
        return np.asarray(self.on_zeros.simulate(steps, paths, rng) @ self.to_forwards.T)


class OnForwards(Model):
    """Forecasts a `forward_history` by fitting another model to the zero rates behind it."""

    name: ClassVar[str] = "on-forwards"

    model: SerializeAsAny[Model]
    indices: dict[str, Tenor] = Field({}, description="The same as were given to `forward_history`.")

    def fit(self, history: History) -> FittedModel:
        to_forwards = forward_matrix(history, self.indices)
        return _FittedOnForwards(history, self.model.fit(_zero_history(history, to_forwards)), to_forwards)

    def minimum_history(self, unit: Unit, steps: int) -> int:
        return self.model.minimum_history(unit, steps)

    def refit_interval(self, unit: Unit) -> int:
        return self.model.refit_interval(unit)


def _zero_history(forwards: History, to_forwards: Floats) -> History:
    return replace(forwards, values=forwards.values @ np.linalg.inv(to_forwards).T)
