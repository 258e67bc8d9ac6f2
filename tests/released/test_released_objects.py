"""What programs did with the first release's objects, beyond calling them. Expected values are worked by hand."""

import copy
from dataclasses import dataclass, replace

import numpy as np
import pytest
from helpers import write_config

from curvecast import orsa
from curvecast.curves import Quotes, ShiftedCurve, bootstrap
from curvecast.errors import CurvecastError
from curvecast.regulation import RegulatoryCurves, SmithWilsonRegime
from curvecast.valuation import Basis


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    (folder / "book.csv").write_text("id,side,kind,maturity,amount\na,asset,cashflow,5,100\n")
    return orsa.load_inputs(
        orsa.configure(write_config(folder, "portfolio: book.csv"), {"store": str(folder / "runs")})
    )


def test_a_runs_basis_discounts_on_whichever_curve_is_put_first(inputs):
    sheet = orsa.value_inputs(inputs).sheet
    assert isinstance(sheet.basis, Basis)
    curves = {"mine": bootstrap(Quotes.of([10], [0.07])), **sheet.basis.curves}
    assert replace(sheet, basis=replace(sheet.basis, curves=curves)).values().assets == pytest.approx(100 / 1.07**5)


def test_the_first_basis_left_is_in_force(inputs):
    valuation = orsa.value_inputs(inputs)
    bases = copy.copy(valuation.bases)
    bases.pop(valuation.regime)
    assert replace(valuation, bases=bases).regime == "solvency2-2027"


def test_a_regimes_own_shock_applies(inputs):
    @dataclass(frozen=True)
    class Parallel(SmithWilsonRegime):
        def shocked(self, quotes, direction):
            curve = ShiftedCurve(self.curves(quotes).basic, np.ones(1), np.array([0.01]))
            return RegulatoryCurves(curve, curve)

    sheet = orsa.value_inputs(inputs).sheet
    sheet = replace(sheet, basis=replace(sheet.basis, regime=Parallel(sheet.basis.regime.parameters)))
    assert sheet.shocked("up").assets == pytest.approx(sheet.values().assets * np.exp(-0.05), rel=1e-4)


def test_a_flow_may_add_a_column_and_a_stage_may_not(inputs):
    def with_desk(results):
        if "positions" not in results.tables:
            return results
        return replace(results, tables={**results.tables, "positions": results.tables["positions"].assign(desk="x")})

    parts = [with_desk(part) for part in orsa.run_stages(orsa.STAGES, inputs)]
    assert list(orsa.publish_run(inputs, parts).table("positions")["desk"]) == ["x"]
    with pytest.raises(CurvecastError, match="a column 'desk' that is not declared"):
        orsa.run_stages(orsa.STAGES, inputs, perform=lambda stage, run: with_desk(stage.compute(run)))


def test_an_adjustment_in_the_wrong_unit_is_warned_of(inputs):
    config = inputs.config.model_copy(update={"regulation": inputs.config.regulation.model_copy(update={"va": 0.14})})
    findings = orsa.value_inputs(replace(inputs, config=config)).assumed.findings
    assert any(finding.place == "regulation.va" and "1,400 bp" in finding.message for finding in findings)
