"""Diebold and Li's dynamic Nelson-Siegel model."""

from typing import ClassVar, Self

from pydantic import Field, model_validator

from curvecast._numeric import Floats
from curvecast.history import History
from curvecast.models.forecasters._coordinates import Space
from curvecast.models.forecasters._dynamics import Autoregression, Process
from curvecast.models.forecasters._process_model import ProcessModel
from curvecast.schemas import Unit


class DnsAr(ProcessModel):
    """Level, slope and curvature each follow an AR(1); today's fitting error fades at its own pace.

    It is Diebold and Li's dynamic Nelson-Siegel model. `direct` fits a regression for each horizon, and
    `mean_half_life` lets the factors' means drift.
    """

    name: ClassVar[str] = "dns-ar"
    units: ClassVar[tuple[Unit, ...]] = ("d", "w", "m", "q")

    direct: bool = Field(
        False, description="Whether each horizon has its own regression, instead of repeating the one-step regression."
    )
    mean_half_life: float | None = Field(
        None,
        gt=0,
        description="The half-life, in steps, with which the factors' means drift. By default they are constant.",
    )

    @model_validator(mode="after")
    def _one_variant(self) -> Self:
        if self.direct and self.mean_half_life:
            raise ValueError("direct regressions have no drifting mean. Set only one of the two")
        return self

    def minimum_history(self, unit: Unit, steps: int) -> int:
        usual = super().minimum_history(unit, steps)
        return max(usual, steps + 3) if self.direct else usual

    def process(self, core: Floats, space: Space, window: History) -> Process:
        return Autoregression.fit(core, self.direct, self.mean_half_life)
