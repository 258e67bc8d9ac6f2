import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from helpers import cli
from peers import BASIS, TODAY

from curvecast.curves import Quotes, bootstrap, smith_wilson
from curvecast.risk_neutral import HullWhitePaths, martingale_table

CURVE = smith_wilson(Quotes.of([1, 5, 10, 20], [-0.004, 0.001, 0.008, 0.012]), 0.033)
TENORS = np.array([1.0, 10.0, 30.0])


@pytest.mark.parametrize("steps", [1, 12])
def test_zero_volatility_gives_the_curve_back_exactly(steps):
    times = np.arange(40 * steps + 1) / steps
    (paths,) = HullWhitePaths(CURVE, 0.05, 0.0).simulate(times, TENORS, 2, np.random.default_rng(0))
    np.testing.assert_allclose(paths.deflator[0], CURVE.discount(times), rtol=1e-14)
    np.testing.assert_allclose(
        np.exp(-10 * paths.zeros[1, :, 1]), CURVE.discount(times + 10) / CURVE.discount(times), rtol=1e-13
    )


@pytest.mark.parametrize("steps", [1, 12])
def test_martingale_tests_hold_within_three_standard_errors(steps):
    paths = HullWhitePaths(CURVE, 0.05, 0.009).simulate(
        np.arange(30 * steps + 1) / steps, TENORS, 20_000, np.random.default_rng(0)
    )
    table = martingale_table(CURVE, paths)
    assert len(table) == 30 * 4 and 0.3 < table["standard_errors_off"].abs().max() < 3


def test_zero_curves_along_a_path_are_quantlibs_bond_prices():
    model = ql.HullWhite(ql.YieldTermStructureHandle(ql.FlatForward(TODAY, 0.02, BASIS)), 0.1, 0.01)
    flat = bootstrap(Quotes.of([50], [0.02], "zero", "continuous"))
    (paths,) = HullWhitePaths(flat, 0.1, 0.01).simulate(np.arange(8.0), TENORS, 2, np.random.default_rng(0))
    np.testing.assert_allclose(
        np.exp(-TENORS * paths.zeros[0, 7]),
        [model.discountBond(7, 7 + tenor, paths.short_rate[0, 7]) for tenor in TENORS],
        rtol=1e-9,
    )


def test_export_from_the_command_line(tmp_path):
    (tmp_path / "q.csv").write_text("tenor,rate\n1,2%\n10,3%\n20,3%\n")
    common = tmp_path / "q.csv", "--as-of", "2025-12-31", "--currency", "EUR"
    tests = cli(
        "risk-neutral", *common, "--years", 5, "--paths", 10, "--volatility", "1%", "--export", tmp_path / "p.parquet"
    ).table
    discount = cli("curve", *common, "--method", "smith-wilson").table["discount"][4]
    mean = pd.read_parquet(tmp_path / "p.parquet").query("time == 5")["deflator"].mean()
    assert mean / discount == pytest.approx(tests.query("year == 5 and tenor == 0")["ratio"].item())
