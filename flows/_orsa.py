"""The monthly ORSA run."""

from prefect import flow

from curvecast import tasks
from curvecast.schemas import RunConfig
from curvecast.store import StoredRun


@flow(name="orsa", flow_run_name="{config.name} {config.as_of}", persist_result=False)
def orsa(config: RunConfig) -> StoredRun:
    """Rate files and a balance sheet to a stored run with its report."""
    with tasks.cluster(config.compute) as spread:
        inputs = tasks.ingest(config)
        history, horizons, gaps = tasks.bootstrap(inputs)
        factors = tasks.extract_factors(history)
        sheet, valuation = tasks.value(inputs)
        risks = [tasks.simulate(history, sheet, model, horizons, config) for model in inputs.models]
        backtests = [tasks.backtest_model(history, model, horizons, config, spread) for model in inputs.models]
    run = tasks.publish_run(inputs, [valuation, *risks, tasks.score(backtests), factors, gaps])
    tasks.show(run.tables)
    return run
