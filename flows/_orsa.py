"""The monthly ORSA run."""

from prefect import flow

from curvecast import tasks
from curvecast.orsa import check_run
from curvecast.schemas import RunConfig
from curvecast.store import StoredRun, check_outputs


@flow(name="orsa", flow_run_name="{config.name} {config.as_of}", persist_result=False)
def orsa(config: RunConfig) -> StoredRun:
    """Rate files and a balance sheet to a stored run with its report."""
    with tasks.notifying_failure(config), tasks.cluster(config.compute) as spread:
        check_outputs(config)
        inputs = tasks.ingest(config)
        history, horizons, gaps = tasks.bootstrap(inputs, check_run)
        factors = tasks.extract_factors(history)
        valuation, today = tasks.value(inputs)
        plan = tasks.project(inputs, history, valuation)
        stresses = tasks.stress(inputs, history, valuation)
        change = tasks.explain_change(inputs, valuation)
        martingales = tasks.check_martingales(config, valuation)
        risks = [tasks.simulate(history, valuation, model, horizons, config, spread) for model in inputs.models]
        backtests = [tasks.backtest_model(history, model, horizons, config, spread) for model in inputs.models]
        record = tasks.backtest_own_funds(inputs, history, valuation, horizons, spread)
        run = tasks.publish_run(
            inputs, [today, plan, *risks, stresses, change, martingales, tasks.score(backtests), record, factors, gaps]
        )
    tasks.show(inputs.config, run.location)
    return run
