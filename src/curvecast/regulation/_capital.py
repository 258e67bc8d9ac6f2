"""The solvency capital requirement around the interest-rate charge, and the risk margin."""

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve
from curvecast.schemas import SolvencySettings

# Delegated Regulation 2015/35, article 164: equity, property, spread, currency, concentration.
_OTHERS = np.array(
    [
        [1, 0.75, 0.75, 0.25, 0],
        [0.75, 1, 0.5, 0.25, 0],
        [0.75, 0.5, 1, 0.25, 0],
        [0.25, 0.25, 0.25, 1, 0],
        [0, 0, 0, 0, 1],
    ]
)
_WITH_UP = np.array([0, 0, 0, 0.25, 0])
_WITH_DOWN = {"smith-wilson": np.array([0.5, 0.5, 0.5, 0.25, 0]), "solvency2-2027": np.array([0.5, 0.5, 0.25, 0.25, 0])}


def capital_requirement(
    up_loss: Floats, down_loss: Floats, regime: str, settings: SolvencySettings
) -> tuple[Floats, Floats]:
    """The interest-rate charge, and the whole requirement."""
    charge = np.maximum(np.maximum(up_loss, down_loss), 0.0)
    others = np.array([settings.equity, settings.property, settings.spread, settings.currency, settings.concentration])
    link = np.where(up_loss > down_loss, _WITH_UP @ others, _WITH_DOWN[regime] @ others)
    market = np.sqrt(charge**2 + 2 * charge * link + others @ _OTHERS @ others)
    basic = np.sqrt(
        market**2 + 2 * settings.other_correlation * market * settings.other_risks + settings.other_risks**2
    )
    return charge, basic + settings.operational


def risk_margin(requirements: Floats, basic: Curve, regime: str) -> Floats:
    """The cost of holding (..., years) requirements from today on, each paid at its year's end (article 37)."""
    years = np.arange(requirements.shape[-1])
    cost = 0.06 if regime == "smith-wilson" else 0.0475 * np.maximum(0.96**years, 0.5)
    return np.asarray((basic.discount(years + 1.0) * cost * requirements).sum(axis=-1))
