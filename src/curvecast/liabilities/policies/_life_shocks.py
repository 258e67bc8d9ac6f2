"""The standard formula's life shocks (articles 137, 138, 140 and 142), each on the points where it is a loss."""

from dataclasses import dataclass, fields

import numpy as np

from curvecast._numeric import Floats
from curvecast.liabilities.policies._model import Drivers, PolicyModel
from curvecast.liabilities.policies._model_points import Experience, Product
from curvecast.regulation import CapitalParameters


@dataclass(frozen=True)
class LifeShocks:
    """The sizes of the shocks, as positive decimals. Each is the parameter `life.NAME`."""

    mortality: float
    longevity: float
    expense: float
    expense_inflation: float
    lapse_up: float
    lapse_down: float
    lapse_down_limit: float
    mass_lapse: float

    @classmethod
    def of(cls, parameters: CapitalParameters) -> "LifeShocks":
        return cls(**{field.name: parameters.value(f"life.{field.name}") for field in fields(cls)})


def losses_by_point(
    model: PolicyModel, shocks: LifeShocks, drivers: Drivers, best_estimate: Floats | None = None
) -> dict[str, Floats]:
    """By the fields of `LifeLosses`, how far each point's best estimate rises: (scenarios, points), 0 or more.

    `best_estimate` is that of each point before the shocks, if it is known already.
    """
    points = model.points
    settings = model.settings

    def values(experience: Experience) -> Floats:
        by_point = np.empty((len(drivers), len(points)))
        for estimate in model.estimates(drivers, experience):
            by_point[estimate.scenarios, estimate.points] = estimate.best_estimate
        return by_point

    before = values(Experience()) if best_estimate is None else np.atleast_2d(best_estimate)

    def rise(experience: Experience, has_effect: bool) -> Floats:
        return values(experience) - before if has_effect else np.zeros_like(before)

    growth = np.where(points.product == Product.UNIT_LINKED, drivers.share_growth[:, None], 1.0)
    has_deaths = bool(points.death_rates.any())
    has_lapses = any(settings.lapses) or settings.dynamic_lapses is not None
    dearer = Experience(expense_ratio=1 + shocks.expense, extra_inflation=shocks.expense_inflation)
    fewer_lapses = Experience(lapse_ratio=1 - shocks.lapse_down, most_lapse_fall=shocks.lapse_down_limit)
    rises = {
        "mortality": rise(Experience(mortality_ratio=1 + shocks.mortality), has_deaths),
        "longevity": rise(Experience(mortality_ratio=1 - shocks.longevity), has_deaths),
        "expense": rise(dearer, settings.expenses > 0),
        "lapse_up": rise(Experience(lapse_ratio=1 + shocks.lapse_up), has_lapses),
        "lapse_down": rise(fewer_lapses, has_lapses),
        "mass_lapse": shocks.mass_lapse * (points.count * points.account * growth - before),
    }
    return {shock: np.maximum(change, 0.0) for shock, change in rises.items()}
