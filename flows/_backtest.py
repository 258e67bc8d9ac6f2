"""A backtest on its own."""

import pandas as pd
from prefect import flow

from curvecast import tasks
from curvecast._secrets import hide_in_text
from curvecast.orsa import BACKTEST_STAGES, check_backtest, run_stages
from curvecast.schemas import RunConfig
from curvecast.store import check_outputs


@flow(name="backtest", flow_run_name="{config.name} backtest", persist_result=False)
def backtest(config: RunConfig, out: str) -> dict[str, pd.DataFrame]:
    """Test the models on the history, and write the forecasts, the scores and a report to the folder `out`."""
    with tasks.notifying_failure(config), tasks.cluster(config.compute) as parallel:
        check_outputs(config, out)
        inputs = tasks.ingest(config)
        tasks.bootstrap(inputs, check_backtest)
        results = run_stages(BACKTEST_STAGES, inputs, parallel, tasks.as_task, schedule=tasks.side_by_side)
    tables = tasks.publish_backtest(inputs, results, out)
    tasks.show_tables(tables)
    report = f"{hide_in_text(out)}/report.html"
    tasks.show_location(config.name, report, "backtest-report")
    if config.schedule.notify_success:
        tasks.notify(config, "a backtest completed", f"Report: {report}")
    return tables
