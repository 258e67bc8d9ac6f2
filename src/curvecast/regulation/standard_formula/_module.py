"""What a module of the standard formula is, and what it is computed from."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from curvecast._numeric import Floats
from curvecast.regulation.regimes._rulebook import Rulebook
from curvecast.schemas import SolvencySettings


@dataclass(frozen=True, eq=False)
class Exposure:
    """All that the modules know of the firm, and the law that it is under. Amounts are in the portfolio's unit."""

    rulebook: Rulebook
    settings: SolvencySettings
    up_loss: Floats  # the fall in own funds when interest rates are shocked up, by scenario; a gain is negative
    down_loss: Floats  # likewise, when they are shocked down


@dataclass(frozen=True)
class Module(ABC):
    """One risk of the standard formula, and its capital charge."""

    name: ClassVar[str]  # in correlation matrices
    title: ClassVar[str]  # in a report's sentences

    @abstractmethod
    def charge(self, exposure: Exposure) -> Floats:
        """The capital for this risk alone, never negative: one amount, or one for each scenario."""


@dataclass(frozen=True)
class TypedModule(Module):
    """A module whose charge the firm types in under `solvency`. It is the same in every scenario."""

    setting: ClassVar[str]  # the key under `solvency`

    def charge(self, exposure: Exposure) -> Floats:
        return np.asarray(getattr(exposure.settings, self.setting), dtype=np.float64)

    def is_given(self, settings: SolvencySettings) -> bool:
        """Whether the requirement holds a charge for this risk."""
        return bool(getattr(settings, self.setting))
