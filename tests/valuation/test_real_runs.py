"""Runs on real rates against the slow valuation, and the slow valuation against EIOPA."""

import numpy as np
import pandas as pd
from slow_valuation import REGIME_2027, Market, Rules
from slow_valuation.rules import annual_rates, liquid_instruments, regulatory_curves, shocked_curves, smith_wilson
from slow_valuation.shock_table import shock_table


def euro_swaps(data, longest=50):
    table = pd.read_csv(data.parent / "reference" / "eur-swaps-2025-12-31.csv")
    quotes = {float(tenor[:-1]): float(rate[:-1]) / 100 for tenor, rate in table.to_numpy()}
    tenors = [tenor for tenor in quotes if tenor <= longest]
    return Market.from_par(tenors, [quotes[tenor] for tenor in tenors], 1)


def test_the_borrowed_shock_table_is_the_published_one(data):
    table = pd.read_csv(data.parent / "reference" / "solvency2-2027-shocks.csv") / 100
    for direction in ("up", "down"):
        published = table[[f"s_{direction}_percent", f"b_{direction}_percent"]].T
        np.testing.assert_allclose(shock_table(direction), published, atol=1e-12)


def test_the_slow_curves_are_those_of_eiopa(data):
    """The euro on 31 December 2025: EIOPA's alpha, and the 2027 rules as in its demonstration workbook."""
    swaps = euro_swaps(data)
    assert smith_wilson(liquid_instruments(swaps, Rules()), 0.033, 20)[1] == 0.073632
    rules = Rules(REGIME_2027)
    for curves, percent in [
        (regulatory_curves(swaps, rules), [2.076, 3.235, 3.287]),
        (shocked_curves(swaps, rules, "up"), [5.482, 4.547, 3.682]),
        (shocked_curves(swaps, rules, "down"), [-0.288, 1.353, 2.745]),
    ]:
        np.testing.assert_allclose(100 * annual_rates(curves[0], np.array([1.0, 30, 150])), percent, atol=5e-4)
