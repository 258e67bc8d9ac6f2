"""Diebold and Li's dynamic Nelson-Siegel model."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from pydantic import Field

from curvecast._numeric import Floats
from curvecast.curves import DIEBOLD_LI_DECAY
from curvecast.factors import nelson_siegel_factors
from curvecast.history import History
from curvecast.models._interface import FittedModel
from curvecast.models._window import WindowedModel


@dataclass(frozen=True, eq=False)
class FittedDnsAr(FittedModel):
    """The state is the factors, then each tenor's distance from the fitted curve."""

    decay: float
    intercept: Floats
    slope: Floats
    innovations: Floats  # (dates, state)

    def mean(self, steps: int) -> Floats:
        return np.asarray(self._run(np.zeros((steps, 1, len(self.slope))))[0])

    def simulate(self, steps: int, paths: int, rng: np.random.Generator) -> Floats:
        return self._run(self.innovations[rng.integers(len(self.innovations), size=(steps, paths))])

    def _run(self, states: Floats) -> Floats:
        today = nelson_siegel_factors(self.history.last(1), self.decay)
        previous = np.hstack([today.scores, today.residuals])
        for state in states:
            state += self.intercept + self.slope * previous
            previous = state
        to_curve = np.hstack([today.loadings, np.eye(len(today.loadings))])
        return self.history.to_levels(np.swapaxes(states @ to_curve.T, 0, 1))


class DnsAr(WindowedModel):
    """Level, slope and curvature each follow an AR(1); today's fitting error fades at its own pace."""

    name: ClassVar[str] = "dns-ar"

    decay: float = Field(DIEBOLD_LI_DECAY, gt=0, description="Nelson-Siegel decay, a year.")

    def fit(self, history: History) -> FittedDnsAr:
        factors = nelson_siegel_factors(self.recent(history), self.decay)
        state = np.hstack([factors.scores, factors.residuals])
        before, after = state[:-1] - state[:-1].mean(axis=0), state[1:] - state[1:].mean(axis=0)
        spread = (before**2).sum(axis=0)
        slope = np.divide((before * after).sum(axis=0), spread, out=np.zeros_like(spread), where=spread > 1e-24)
        intercept = state[1:].mean(axis=0) - slope * state[:-1].mean(axis=0)
        return FittedDnsAr(history, self.decay, intercept, slope, after - slope * before)
