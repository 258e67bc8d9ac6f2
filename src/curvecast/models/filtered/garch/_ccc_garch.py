"""Filtered historical simulation on AR-GARCH: of each series, or of Nelson-Siegel factors."""

from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from curvecast._numeric import Floats
from curvecast.curves import DIEBOLD_LI_DECAY
from curvecast.factors import nelson_siegel_factors
from curvecast.history import History
from curvecast.models.filtered._pareto_tails import FilteredModel
from curvecast.models.filtered.garch._fitted_filter import FittedFilter
from curvecast.models.filtered.garch._garch import Garch, autoregression
from curvecast.schemas import Unit


class CccGarch(FilteredModel):
    """An autoregression and GARCH(1,1) per series; whole days of shocks keep their constant correlation.

    AIC chooses each autoregression's order, unless `order` fixes it. Paths resample the standardised residuals,
    whichever `likelihood` estimates the parameters.
    """

    name: ClassVar[str] = "ccc-garch"
    units: ClassVar[tuple[Unit, ...]] = ("d", "w", "m")

    highest_order: int = Field(
        5, ge=0, le=20, description="The highest order of autoregression that Akaike's criterion may choose."
    )
    order: int | None = Field(
        None,
        ge=0,
        le=20,
        description="A fixed order of autoregression, instead of the one that Akaike's criterion chooses.",
    )
    likelihood: Literal["gaussian", "student-t"] = "gaussian"
    degrees_of_freedom: float | None = Field(
        None, gt=2, description="The degrees of freedom of Student's t. By default they are estimated."
    )
    refit_every: int | None = Field(
        None, ge=1, description=("The number of steps between fits. By default it is 20 days, 4 weeks or one month.")
    )

    def refit_interval(self, unit: Unit) -> int:
        return self.refit_every or {"d": 20, "w": 4}.get(unit, 1)

    def minimum_history(self, unit: Unit, steps: int) -> int:
        return max(super().minimum_history(unit, steps), 30, 4 * (self.order or self.highest_order))

    def fit(self, history: History) -> FittedFilter:
        window = self.recent(history)
        names, encode, decode = self._coordinates(window)
        scale = np.sqrt((np.diff(window.states @ encode, axis=0) ** 2).mean(axis=0))
        is_moving = scale > 1e-9 * scale.max()
        encode = np.divide(encode, scale, out=np.zeros_like(encode), where=is_moving)
        decode = decode * scale[:, None]
        changes = np.diff(window.states @ encode, axis=0)

        by_aic = self.order is None
        coefficients = autoregression(changes, self.highest_order if self.order is None else self.order, by_aic)
        freedom = np.inf if self.likelihood == "gaussian" else self.degrees_of_freedom
        garch = Garch.fit(changes, coefficients, freedom)
        residuals, variances = garch.filter(changes)
        shocks = self.pool(residuals / np.sqrt(variances[:-1]))
        return FittedFilter(history, names, encode, decode, garch, window.dates[0], shocks, variances[-1])

    def _coordinates(self, window: History) -> tuple[tuple[str, ...], Floats, Floats]:
        """What is filtered: its names, the matrix from states to it, and the matrix back."""
        return tuple(window.names), np.eye(len(window.series)), np.eye(len(window.series))


class FactorGarch(CccGarch):
    """Level, slope and curvature with GARCH innovations; each tenor's fitting error is filtered beside them.

    It is `CccGarch` on the Nelson-Siegel factors at a fixed `decay`, and takes the same settings.
    """

    name: ClassVar[str] = "factor-garch"

    decay: float = Field(DIEBOLD_LI_DECAY, gt=0, description="The yearly decay of the Nelson-Siegel factors.")

    def _coordinates(self, window: History) -> tuple[tuple[str, ...], Floats, Floats]:
        factors = nelson_siegel_factors(window.last(1), self.decay)
        identity = np.eye(len(window.series))
        to_scores = np.linalg.pinv(factors.loadings).T
        to_errors = identity - to_scores @ factors.loadings.T
        names = (*factors.names, *(f"{name} error" for name in window.names))
        return names, np.hstack([to_scores, to_errors]), np.vstack([factors.loadings.T, identity])
