"""The symmetric adjustment of the equity charge, under each regime."""

import numpy as np

from curvecast.errors import InputError
from curvecast.regulation import StandardFormula, rulebook
from curvecast.schemas import RunConfig, format_rate


def symmetric_adjustment(config: RunConfig, regime: str, in_force: str) -> float:
    """What a regime adds to the fall of shares; 0 if the configuration does not say.

    A published figure is that of the regime in force. The other regime holds it within its own limit.
    """
    parameters = StandardFormula(rulebook(regime), config.solvency).parameters
    if config.regulation.equity_index_ratio is not None:
        return float(parameters.symmetric_adjustment(config.regulation.equity_index_ratio))
    published = config.regulation.symmetric_adjustment or 0.0
    limit = parameters.symmetric_adjustment_limit
    if regime == in_force and abs(published) > limit:
        raise InputError(
            f"regulation.symmetric_adjustment: {format_rate(published)} is beyond the {format_rate(limit)} either way "
            f"that {regime} allows. Give EIOPA's figure for the month, or regulation.equity_index_ratio."
        )
    return float(np.clip(published, -limit, limit))
