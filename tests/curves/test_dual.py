"""Eonia and Euribor of 11 December 2012 (the thesis's appendix 2.6.4) against QuantLib, on the TARGET calendar."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from helpers import cli, market_of
from thesis import EONIA, EURIBOR

from curvecast.curves import build_curves, build_history
from curvecast.errors import InputError
from curvecast.schemas import CurveSettings

BASIS_SWAPS = [2, 5, 10, 20], [0.14, 0.13, 0.11, 0.08]  # these, the deposits and the FRAs are made up
ROWS = [
    *(("eonia", f"{t}Y", "swap", r) for t, r in zip(*EONIA, strict=True)),
    *(("six", f"{t}Y", "swap", r) for t, r in zip(*EURIBOR, strict=True) if t <= 30),
    ("six", "6M", "deposit", 0.312),
    ("six", "3x9", "fra", 0.26),
    ("three", "3M", "deposit", 0.18),
    ("three", "3x6", "fra", 0.15),
    *(("three", f"{t}Y", "basis", r) for t, r in zip(*BASIS_SWAPS, strict=True)),
    *(("twelve", f"{t}Y", "basis", r) for t, r in zip(*BASIS_SWAPS, strict=True)),
]
TABLE = pd.DataFrame(ROWS, columns=["curve", "tenor", "quote", "rate"])
PROJECTIONS = {
    "six": {"index": "6M"},
    "three": {"index": "3M", "basis_to": "six"},
    "twelve": {"index": "12M", "basis_to": "six"},
}


@pytest.fixture(scope="module")
def theirs():
    today = ql.Date(11, 12, 2012)
    ql.Settings.instance().evaluationDate = today

    def curve(helpers):
        built = ql.PiecewiseLogLinearDiscount(today, helpers, ql.Actual36525())
        built.enableExtrapolation()
        return ql.YieldTermStructureHandle(built)

    def quoted(table):
        return [(ql.Period(t, ql.Years), ql.makeQuoteHandle(r / 100)) for t, r in zip(*table, strict=True) if t <= 30]

    eonia = curve([ql.OISRateHelper(2, tenor, rate, ql.Eonia()) for tenor, rate in quoted(EONIA)])
    fixed = ql.TARGET(), ql.Annual, ql.ModifiedFollowing, ql.Thirty360(ql.Thirty360.BondBasis)
    swaps = [
        ql.SwapRateHelper(rate, tenor, *fixed, ql.Euribor6M(), ql.QuoteHandle(), ql.Period(), eonia)
        for tenor, rate in quoted(EURIBOR)
    ]
    six = curve([ql.DepositRateHelper(0.00312, ql.Euribor6M()), ql.FraRateHelper(0.0026, 3, ql.Euribor6M()), *swaps])

    def basis(shorter, longer, own_is_shorter):
        terms = 2, ql.TARGET(), ql.ModifiedFollowing, False, shorter, longer, eonia, own_is_shorter
        return [ql.IborIborBasisSwapRateHelper(rate, tenor, *terms) for tenor, rate in quoted(BASIS_SWAPS)]

    short_end = [ql.DepositRateHelper(0.0018, ql.Euribor3M()), ql.FraRateHelper(0.0015, 3, ql.Euribor3M())]
    curves = {
        "eonia": eonia,
        "six": six,
        "three": curve(short_end + basis(ql.Euribor3M(), ql.Euribor6M(six), True)),
        "twelve": curve(basis(ql.Euribor6M(six), ql.Euribor1Y(), False)),
    }
    return {name: [handle.discount(t) for t in np.arange(0.25, 20, 0.25)] for name, handle in curves.items()}


@pytest.mark.parametrize("name", ["eonia", *PROJECTIONS])
def test_real_schedules_agree_with_quantlib(theirs, name):
    built = build_curves(
        market_of(TABLE.to_csv(index=False)),
        CurveSettings(projections=PROJECTIONS, calendar="TARGET"),
        date(2012, 12, 11),
    )
    np.testing.assert_allclose(built.curves[name].discount(np.arange(0.25, 20, 0.25)), theirs[name], atol=1e-9)


def test_the_history_of_a_projection_curve_is_bootstrapped_like_the_valuation_date():
    market = market_of(
        pd.concat(
            [TABLE.assign(date="2012-12-10", rate=TABLE["rate"] + 0.01).iloc[:-1], TABLE.assign(date="2012-12-11")]
        ).to_csv(index=False)
    )
    settings = CurveSettings(projections=PROJECTIONS)
    history, curves = build_history(market, settings)[0], build_curves(market, settings).curves
    for name, curve in curves.items():
        columns = history.columns_of(name)
        np.testing.assert_allclose(history.values[-1, columns], curve.zero(history.tenors[columns]), atol=1e-12)


def test_a_projection_curve_from_the_command_line(tmp_path, theirs):
    TABLE.query("curve in ('eonia', 'six')").to_csv(tmp_path / "q.csv", index=False)
    options = (
        "--set",
        "curve.projections.six.index=6M",
        "--calendar",
        "TARGET",
        "--as-of",
        "2012-12-11",
        "--tenors",
        "0.25:19.75:0.25",
    )
    np.testing.assert_allclose(
        cli("curve", tmp_path / "q.csv", "--projection", "six", *options).table["discount"], theirs["six"], atol=1e-9
    )


def test_projections_may_be_listed_before_the_curve_that_they_are_quoted_against(theirs):
    settings = CurveSettings(projections=dict(reversed(PROJECTIONS.items())), calendar="TARGET")
    built = build_curves(market_of(TABLE.to_csv(index=False)), settings, date(2012, 12, 11))
    assert built.discount == "eonia"
    np.testing.assert_allclose(built.curves["three"].discount(np.arange(0.25, 20, 0.25)), theirs["three"], atol=1e-9)


def test_the_history_does_not_depend_on_the_order_of_the_projections():
    market = market_of(pd.concat([TABLE.assign(date=day) for day in ("2012-12-10", "2012-12-11")]).to_csv(index=False))
    as_needed, _ = build_history(market, CurveSettings(projections=PROJECTIONS))
    backwards, _ = build_history(market, CurveSettings(projections=dict(reversed(PROJECTIONS.items()))))
    pd.testing.assert_frame_equal(backwards.to_frame(), as_needed.to_frame(), check_like=True)


@pytest.mark.parametrize(
    ("basis_to", "message"),
    [("three", "leads in a circle"), ("nine", "'nine' must be the curve that discounts, or another projection")],
)
def test_basis_swaps_must_lead_back_to_a_curve_that_can_be_built(basis_to, message):
    settings = CurveSettings(projections=PROJECTIONS | {"six": {"index": "6M", "basis_to": basis_to}})
    with pytest.raises(InputError, match=message):
        build_curves(market_of(TABLE.to_csv(index=False)), settings)
