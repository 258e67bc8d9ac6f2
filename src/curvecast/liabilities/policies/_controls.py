"""Control variates: a simulated value less its regression on quantities whose expected value is 0."""

import numpy as np

from curvecast._numeric import Floats

_ROUNDING = 1e-10  # a control that varies by less than this share of a point's size holds only rounding errors
_LEAST_PAIRS = 50  # on fewer, the regression would follow the noise, and hide it from the standard error


def pair_means(values: Floats) -> Floats:
    """The mean of each antithetic pair, along the last axis. The one certain path stays as it is."""
    return values if values.shape[-1] == 1 else (values[..., ::2] + values[..., 1::2]) / 2


def fitted_slopes(values: Floats, controls: tuple[Floats, Floats], size: Floats) -> Floats:
    """The least-squares slopes, (2, scenarios, points), of (scenarios, points, pairs) values on two such controls.

    `size` is a (points,) amount that is typical of the flows. A control that does not vary has the slope 0.
    """
    pairs = values.shape[-1]
    if pairs < _LEAST_PAIRS:
        return np.zeros((2, *values.shape[:-1]))
    least_variation = pairs * (_ROUNDING * size) ** 2

    def slope(of: Floats, on: Floats) -> Floats:
        variation = np.vecdot(on, on)
        varies = variation > least_variation
        return np.asarray(np.divide(np.vecdot(of, on), variation, out=np.zeros_like(variation), where=varies))

    first, second = (control - control.mean(axis=-1, keepdims=True) for control in controls)
    overlap = slope(second, first)
    second_slope = slope(values, second - overlap[..., None] * first)
    return np.stack([slope(values, first) - second_slope * overlap, second_slope])


def controlled(values: Floats, controls: tuple[Floats, Floats], slopes: Floats) -> Floats:
    """The values less the controls times their slopes. The expected value is the same."""
    return np.asarray(values - slopes[0, ..., None] * controls[0] - slopes[1, ..., None] * controls[1])


def standard_error(values: Floats) -> Floats:
    """Of the mean along the last axis, whose entries are independent."""
    return np.asarray(values.std(axis=-1, ddof=1) / np.sqrt(values.shape[-1]))
