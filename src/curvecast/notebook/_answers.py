"""The work behind the commands and verbs that answer at once with one table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from curvecast import orsa
from curvecast.findings import Finding, findings_table
from curvecast.models import Forecaster, ready_history
from curvecast.notebook._request import Request
from curvecast.regulation import RULEBOOKS
from curvecast.schemas import RunConfig, parse_tenors


@dataclass(frozen=True, eq=False)
class Answer:
    """A table, what was assumed or noticed on the way to it, and the parameters that were fitted."""

    table: pd.DataFrame
    findings: Sequence[Finding]
    parameters: Mapping[str, float] = field(default_factory=dict)


def curve_answer(request: Request) -> Answer:
    """One date's curve: `tenor, discount, zero, annual, forward`."""
    tenors = parse_tenors(request.options["tenors"])
    # The regulatory methods and the short-rate curves each have a UFR and a last liquid point of their own.
    method = request.with_options(ufr=None).config().curve.method
    group = "regulation" if method in RULEBOOKS else "curve"
    config = request.config(ufr=f"{group}.ufr", llp=f"{group}.llp")
    shock = request.options.get("shock")
    projection = request.options.get("projection")
    fitted = orsa.single_curve(config, shock, projection, request.files.get("market"))
    return Answer(fitted.curve.to_frame(tenors), (*request.quote_findings, *fitted.findings), fitted.parameters)


def forecast_answer(request: Request) -> Answer:
    """One model's mean and quantiles, with a row for each horizon and series. The option `export` writes the paths."""
    inputs = request.inputs(request.config(None, model="models", **request.layout_keys("real_world")))
    history, horizons, findings = orsa.model_history(inputs)
    config = inputs.config
    model = inputs.models[0]
    fits = {horizon: Forecaster(model).at(ready_history(model, history, horizon)) for horizon in horizons}
    tables = [orsa.forecast_table(fit, model.name, horizon, config.paths, config.seed) for horizon, fit in fits.items()]
    if request.options.get("export"):
        orsa.write_real_world_set(model, fits, config, request.options["export"])
    return Answer(pd.concat(tables, ignore_index=True), (*inputs.market.findings, *findings))


def stress_answer(request: Request) -> Answer:
    """One method's stresses: `scenario, tenor, shock`."""
    method = request.options["method"]
    tenors = parse_tenors(request.options["tenors"]) if request.options.get("tenors") else ()
    # `method` is not the curve's here, and any of the standard methods may be asked for.
    config = request.with_options(method=None, methods="ica,pca,historical,basel").config()
    table, findings = orsa.stress_shocks(config, method, tenors, request.files)
    return Answer(table.reset_index(drop=True), (*request.quote_findings, *findings))


def position_answer(request: Request, *, traced: bool = True) -> tuple[orsa.Inputs, dict[str, pd.DataFrame]]:
    """What was read, and today's position as tables by name, `findings` among them."""
    inputs = _valuation_inputs(request)
    tables = orsa.position_tables(inputs, traced=traced)
    findings = [Finding(**row) for row in tables["findings"].to_dict("records")]
    return inputs, tables | {"findings": findings_table([*_lacking_modules(tables["run"]), *findings])}


def _lacking_modules(facts: pd.DataFrame) -> list[Finding]:
    """A report says beside the ratio which modules it lacks. A bare table needs a finding for that."""
    lacking = facts.set_index("item")["value"].get("requirement_lacks")
    if not lacking:
        return []
    message = f"the requirement, and so the ratio, lacks these modules: {lacking}. Set their charges under `solvency`"
    message += ", or give the holdings a class and a rating." if "spread" in lacking else "."
    return [Finding("warning", "lacking modules", "solvency", message)]


def _valuation_inputs(request: Request, config: RunConfig | None = None) -> orsa.Inputs:
    inputs = request.inputs(config or request.config())
    return replace(inputs, findings=(*request.quote_findings, *inputs.findings))


def backtest_inputs(request: Request) -> orsa.Inputs:
    """The checked inputs of a backtest on its own, which covers the whole history and keeps no cache."""
    config = request.config({"backtest.daily_years": None, "cache": "off"}, paths="backtest.paths")
    inputs = request.inputs(config)
    orsa.check_backtest(inputs)
    config.compute.check_workers()
    return inputs


def run_inputs(request: Request, config: RunConfig | None = None) -> orsa.Inputs:
    """The inputs of a run; `config` is the request's, if it was read already. What would stop it later raises now."""
    inputs = _valuation_inputs(request, config)
    orsa.check_run(inputs)
    orsa.value_inputs(inputs)
    inputs.config.compute.check_workers()
    return inputs
