"""The monthly ORSA run."""

from prefect import flow

from curvecast import tasks
from curvecast.orsa import STAGES, check_run, run_stages
from curvecast.schemas import RunConfig
from curvecast.store import StoredRun, check_outputs


@flow(name="orsa", flow_run_name="{config.name} {config.as_of}", persist_result=False)
def orsa(config: RunConfig) -> StoredRun:
    """Rate files and a balance sheet to a stored run with its report."""
    with tasks.notifying_failure(config), tasks.cluster(config.compute) as parallel:
        check_outputs(config)
        inputs = tasks.ingest(config)
        tasks.bootstrap(inputs, check_run)
        results = run_stages(STAGES, inputs, parallel, tasks.as_task, schedule=tasks.side_by_side)
        run = tasks.publish_run(inputs, results)
    tasks.show(inputs.config, run.location)
    return run
