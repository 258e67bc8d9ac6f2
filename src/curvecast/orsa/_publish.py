"""A run's results as a report, a workbook and stored tables."""

import json
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from curvecast._secrets import hide_in_options, hide_in_text
from curvecast.findings import findings_table
from curvecast.models import Model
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
            [(model.name, (model.__doc__ or "").split("\n")[0], _shown_settings(model)) for model in inputs.models],
            columns=["model", "description", "settings"],
        ),
        "inputs": pd.DataFrame(
            [(role, file.name, file.sha256) for role, file in files], columns=["role", "file", "sha256"]
        ),
    }
    results = Results.join([*parts, Results(first, inputs.findings)])
    # A model that fails may quote its settings.
    findings = [
        replace(found, message=hide_in_text(found.message, config.model_settings)) for found in results.findings
    ]
    return {**results.tables, "findings": findings_table(findings)}


def _shown_settings(model: Model) -> str:
    """A model's settings as JSON, without their secrets."""
    text = model.model_dump_json()
    settings = json.loads(text)
    hidden = hide_in_options(settings)
    return text if hidden == settings else json.dumps(hidden, separators=(",", ":"))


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
