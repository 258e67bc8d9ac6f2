"""A few figures from EIOPA's Term_Structures workbooks, so that these run without the folder of real data."""

import numpy as np
import pytest

from curvecast.curves import Quotes
from curvecast.regulation import Parameters, SmithWilsonRegime


def test_the_francs_extrapolation_at_the_end_of_2025():
    liquid = Quotes.of(
        np.arange(1.0, 11),
        [-0.00037, 0.00037, 0.00134, 0.00232, 0.00321, 0.00402, 0.00475, 0.00544, 0.00609, 0.00672],
        "zero",
    )
    rules = SmithWilsonRegime.calibrate(liquid, Parameters(ufr=0.0230, llp=10))
    # The rounding of the liquid rates carries over into the extrapolation.
    assert rules.parameters.alpha == pytest.approx(0.089951, abs=3e-4)
    np.testing.assert_allclose(rules.curves(liquid).basic.annual([20, 60, 150]), [0.0116, 0.0185, 0.02119], atol=0.5e-4)


@pytest.mark.parametrize(
    ("direction", "published"),
    [
        ("up", [0.00377, 0.00442, 0.00633, 0.00907, 0.03131, 0.03775]),
        ("down", [-0.00623, -0.00558, -0.00367, -0.00093, 0.01623, 0.0222]),
    ],
)
def test_the_euros_shocks_at_the_end_of_2020(direction, published):
    tenors = np.array([1, 5, 10, 20, 60, 100])
    rates = np.array([-0.00623, -0.00558, -0.00367, -0.00093, 0.02131, 0.02775])
    np.testing.assert_allclose(SmithWilsonRegime.shock(tenors, rates, direction), published, atol=0.1e-4)
