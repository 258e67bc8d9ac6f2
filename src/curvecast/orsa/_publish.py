"""A run's results as a report, a workbook and stored tables."""

from collections.abc import Sequence

import pandas as pd

from curvecast.findings import findings_table
from curvecast.orsa._inputs import Inputs
from curvecast.orsa._results import Results, facts
from curvecast.report import backtest_report, csv_text, run_report, workbook
from curvecast.store import StoredRun, package_versions, write_beside, write_run


def final_tables(inputs: Inputs, parts: Sequence[Results]) -> dict[str, pd.DataFrame]:
    """Every stage's tables, with the findings and what the run was made from."""
    config = inputs.config
    about = {
        "name": config.name,
        "as_of": str(inputs.as_of),
        "rates": "synthetic" if config.market.synthetic else "files",
        "portfolio": "file" if config.portfolio else "example",
        "headline_model": inputs.models[0].name,
        "paths": str(config.paths),
        "seed": str(config.seed),
    }
    files = [(role, file) for role, group in inputs.files.items() for file in group]
    first = {
        **facts(**about),
        "models": pd.DataFrame(
            [(model.name, (model.__doc__ or "").split("\n")[0], model.model_dump_json()) for model in inputs.models],
            columns=["model", "description", "settings"],
        ),
        "inputs": pd.DataFrame(
            [(role, file.name, file.sha256) for role, file in files], columns=["role", "file", "sha256"]
        ),
    }
    results = Results.join([*parts, Results(first, inputs.findings)])
    return {**results.tables, "findings": findings_table(results.findings)}


def publish_run(inputs: Inputs, parts: Sequence[Results]) -> StoredRun:
    config, tables = inputs.config, final_tables(inputs, parts)
    return write_run(
        config.store,
        config.name,
        inputs.as_of,
        config=config.model_dump(mode="json"),
        inputs={role: [(file.name, file.content) for file in group] for role, group in inputs.files.items()},
        tables=tables,
        files={"report.html": run_report(tables, package_versions()).encode(), "results.xlsx": workbook(tables)},
    )


def publish_backtest(inputs: Inputs, parts: Sequence[Results], folder: str) -> dict[str, pd.DataFrame]:
    """Write `forecasts.parquet`, the other tables as CSV, and `report.html`."""
    tables = final_tables(inputs, parts)
    tables["inputs"] = tables["inputs"].query("role == 'market'")
    files = {f"{name}.csv": csv_text(table).encode() for name, table in tables.items() if name != "forecasts"}
    files["report.html"] = backtest_report(tables, package_versions()).encode()
    files["forecasts.parquet"] = tables["forecasts"].to_parquet(index=False)
    write_beside(folder, ".", files)
    return tables
