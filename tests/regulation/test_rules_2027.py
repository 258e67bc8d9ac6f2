import re
from datetime import date

import numpy as np
import pandas as pd
import pytest
from helpers import cli, write_rates

from curvecast.curves import Quotes
from curvecast.orsa import configure, load_inputs, value_inputs
from curvecast.regulation import Parameters, Regime2027, regime_on, regulatory_parameters
from curvecast.schemas import RegulationSettings

FLAT = Quotes.of(np.arange(1.0, 51), np.full(50, 0.02))


@pytest.mark.parametrize(
    ("options", "llfr", "rates"),
    [
        ([], 0.032248871278, [2.076, 2.863, 3.209, 3.235, 3.260, 3.266, 3.287]),
        (["--shock", "up"], 0.040470233121, [5.482, 4.772, 4.891, 4.547, 4.144, 4.030, 3.682]),
        (["--shock", "down"], 0.010122396036, [-0.288, 1.108, 1.105, 1.353, 1.953, 2.144, 2.745]),
    ],
)
def test_the_example_recomputed_from_eiopas_demonstration_workbook(data, options, llfr, rates):
    quotes = data.parent / "reference/eur-swaps-2025-12-31.csv"
    outcome = cli(
        "curve",
        quotes,
        "--method",
        "solvency2-2027",
        "--ufr",
        "3.3%",
        "--cra",
        "10bp",
        "--tenors",
        "1,10,20,30,50,60,150",
        *options,
    )
    assert list((100 * outcome.table["annual"]).round(3)) == rates
    assert float(re.search(r"llfr = ([\d.]+)", outcome.err)[1]) == pytest.approx(llfr, abs=1e-10)
    assert re.search("warning: .* not established", outcome.err)


def test_the_shocks_are_the_transcribed_table(data):
    years, s_up, b_up, s_down, b_down = pd.read_csv(data.parent / "reference/solvency2-2027-shocks.csv").to_numpy().T
    np.testing.assert_allclose(Regime2027.shock(years, 0.03, "up"), 0.03 * (1 + s_up / 100) + b_up / 100)
    np.testing.assert_allclose(Regime2027.shock(years, 0.03, "down"), 0.03 * (1 - s_down / 100) - b_down / 100)


def test_the_adjustment_the_phase_in_and_the_floor_by_hand():
    regime = Regime2027.calibrate(FLAT, Parameters(0.033, va=0.002, phase_in=True, as_of=date(2028, 6, 30)))
    curve = regime.curves(FLAT).liability
    assert curve.annual(20)[0] == pytest.approx(1.02 * 1.002 - 1)
    start, ultimate = np.log(1.02) + 0.33 * np.log(1.002), np.log(1.033)
    assert curve.forward(30)[0] == pytest.approx(ultimate + (start - ultimate) * np.exp(-1.82))
    negative = Quotes(FLAT.instruments, FLAT.rates - 0.04)
    np.testing.assert_allclose(
        regime.shocked(negative, "down").liability.annual([1, 7, 20]), [-0.0125, -0.0125, -0.00893]
    )


def test_the_date_chooses_the_regime_and_a_carried_forward_ufr_warns():
    assert [regime_on(date(2027, 1, day)) for day in (29, 30)] == ["smith-wilson", "solvency2-2027"]
    assert not regulatory_parameters(RegulationSettings(), "CHF", date(2026, 12, 31)).findings
    assert regulatory_parameters(RegulationSettings(), "CHF", date(2027, 1, 31)).findings[0].severity == "warning"


def test_eiopas_workbook_serves_as_the_valuation_curve(data, tmp_path):
    workbook = data / "eiopa/EIOPA_RFR_20251231_Term_Structures.xlsx"
    files = [str(write_rates(tmp_path / "r.csv", 100, start="2025-09-01")), str(workbook)]
    sheet = value_inputs(load_inputs(configure(None, {"market.inputs": files, "as_of": "2025-12-31"}))).sheet
    published = pd.read_excel(workbook, "RFR_spot_no_VA", header=None, engine="calamine").iloc[10:160, 2].astype(float)
    np.testing.assert_allclose(sheet.basis.regulatory.liability.annual(np.arange(1, 151)), published, atol=0.06e-4)
    moved = sheet.basis.moved({"": (np.ones(1), np.array([[0.01]]))}).regulatory.basic
    assert moved.zero(10)[0, 0] - sheet.basis.regulatory.basic.zero(10)[0] == pytest.approx(0.01, abs=1e-4)
