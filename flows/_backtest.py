"""A backtest on its own."""

import pandas as pd
from prefect import flow

from curvecast import tasks
from curvecast._secrets import hide_in_text
from curvecast.orsa import check_backtest
from curvecast.schemas import RunConfig
from curvecast.store import check_outputs


@flow(name="backtest", flow_run_name="{config.name} backtest", persist_result=False)
def backtest(config: RunConfig, out: str) -> dict[str, pd.DataFrame]:
    """Test the models on the history, and write the forecasts, the scores and a report to the folder `out`."""
    with tasks.notifying_failure(config), tasks.cluster(config.compute) as spread:
        check_outputs(config, out)
        inputs = tasks.ingest(config)
        history, horizons, gaps = tasks.bootstrap(inputs, check_backtest)
        backtests = [tasks.backtest_model(history, model, horizons, config, spread) for model in inputs.models]
    tables = tasks.publish_backtest(inputs, [tasks.score(backtests), gaps], out)
    tasks.show_tables(tables)
    report = f"{hide_in_text(out)}/report.html"
    tasks.show_location(config.name, report, "backtest-report")
    if config.schedule.notify_success:
        tasks.notify(config, "a backtest completed", f"Report: {report}")
    return tables
