"""Factor models on classical time-series methods."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from curvecast._numeric import Floats
from curvecast.errors import ModelError
from curvecast.history import History
from curvecast.models.forecasters._coordinates import Space, functional_space
from curvecast.models.forecasters._dynamics import Autoregression, Process
from curvecast.models.forecasters._process_model import ProcessModel
from curvecast.models.forecasters.classical._arima_and_smoothing import Separate, auto_arima, auto_smoothing
from curvecast.models.forecasters.classical._refitted_autoregression import RefittedAutoregression
from curvecast.schemas import STEPS_A_YEAR, Unit


class DnsArima(ProcessModel):
    """Each Nelson-Siegel factor follows an automatically chosen ARIMA model.

    KPSS tests choose the differences, and AICc the orders. It is refitted once a year, unless `refit_every` is set.
    """

    name: ClassVar[str] = "dns-arima"
    usual_refits: ClassVar[bool] = False

    def process(self, core: Floats, space: Space, window: History) -> Process:
        return Separate.of(core, [auto_arima(values) for values in core.T])


class DnsEts(ProcessModel):
    """Each Nelson-Siegel factor follows an automatically chosen exponential smoothing model.

    AICc chooses no trend, a trend or a damped one. It is refitted once a year, unless `refit_every` is set.
    """

    name: ClassVar[str] = "dns-ets"
    usual_refits: ClassVar[bool] = False

    def process(self, core: Floats, space: Space, window: History) -> Process:
        return Separate.of(core, [auto_smoothing(values) for values in core.T])


@dataclass(frozen=True, eq=False)
class VectorAutoregression(Process):
    """Each coordinate as a linear function of the lags of all."""

    intercept: Floats
    coefficients: Floats  # (lags, to, from)

    def run(self, past: Floats, shocks: Floats) -> Floats:
        levels = list(past[-len(self.coefficients) :])
        for shock in shocks:
            from_lags = sum(levels[-lag] @ matrix.T for lag, matrix in enumerate(self.coefficients, 1))
            levels.append(shock + self.intercept + from_lags)
        return np.array(levels[-len(shocks) :])


class DnsVar(ProcessModel):
    """The Nelson-Siegel factors follow an unrestricted vector autoregression.

    `lags` is its order.
    """

    name: ClassVar[str] = "dns-var"

    lags: int = Field(1, ge=1, le=12)

    def process(self, core: Floats, space: Space, window: History) -> Process:
        from statsmodels.tsa.vector_ar.var_model import VAR

        if len(core) - self.lags <= self.lags * core.shape[1] + 1:
            raise ModelError(
                f"{len(core)} observations are too few for {self.lags} lags of {core.shape[1]} series. Widen "
                "the window."
            )
        try:
            fit = VAR(core).fit(self.lags)
        except ValueError:
            raise ModelError("a VAR needs two or more series, none of them constant. Choose dns-ar.") from None
        return VectorAutoregression(fit.resid, fit.intercept, fit.coefs)


class Fpca(ProcessModel):
    """Functional principal components of the short-rate curve's mean levels, each forecast on its own.

    Each curve is read as the levels that a Hull-White short rate reverts to (Moudiki, chapter 2). `components` of
    them are kept, and `method` forecasts their scores.
    """

    name: ClassVar[str] = "fpca"
    usual_grid: ClassVar[Mapping[str, Sequence[Any]]] = {
        "components": (2, 3, 4, 5),
        "mean_reversion": (1.0, 10.0, 100.0),
    }

    components: int = Field(3, ge=1)
    mean_reversion: float = Field(
        10.0, gt=0, le=1000, description="The mean reversion of the short-rate curve whose levels are decomposed."
    )
    method: Literal["ar", "arima", "ets"] = Field(
        "ar", description="The model that forecasts the components' scores: `ar`, `arima` or `ets`."
    )
    intervals: Literal["recursive", "refit"] = Field("recursive", description="`refit` is the thesis's resampling.")

    @model_validator(mode="after")
    def _refits_an_autoregression(self) -> Self:
        if self.intervals == "refit" and self.method != "ar":
            raise ValueError("`intervals: refit` refits an AR(1). Set `method: ar`, or leave `intervals` out")
        return self

    def refit_interval(self, unit: Unit) -> int:
        return super().refit_interval(unit) if self.method == "ar" else self.refit_every or STEPS_A_YEAR[unit]

    def space(self, window: History) -> Space:
        return functional_space(window, self.mean_reversion, self.components)

    def process(self, core: Floats, space: Space, window: History) -> Process:
        if self.method == "ar":
            return (RefittedAutoregression if self.intervals == "refit" else Autoregression).fit(core)
        choose = auto_arima if self.method == "arima" else auto_smoothing
        return Separate.of(core, [choose(values) for values in core.T])
