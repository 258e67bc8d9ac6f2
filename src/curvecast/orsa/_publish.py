"""A run's results as a report, a workbook and stored tables."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from curvecast._secrets import hide_in_options, hide_in_text
from curvecast.findings import findings_table
from curvecast.models import Model
from curvecast.orsa._inputs import Inputs
from curvecast.orsa._results import Results
from curvecast.report import backtest_report, csv_text, run_report, workbook
from curvecast.results import Fact, Origin, where
from curvecast.schemas.results import (
    FINDINGS,
    FORECASTS,
    INPUTS,
    MODEL_TABLE_PREFIX,
    MODELS,
    RUN,
    declared_tables,
    validate_table,
)
from curvecast.store import StoredRun, package_versions, write_beside, write_run


def final_tables(inputs: Inputs, parts: Sequence[Results]) -> dict[str, pd.DataFrame]:
    """Every stage's tables, with the findings and what the run was made from. Each is held to its declaration."""
    results = Results.join([*parts, Results(_provenance_tables(inputs), inputs.findings)])
    # A model that fails may quote its settings.
    findings = [
        replace(finding, message=hide_in_text(finding.message, inputs.config.model_settings))
        for finding in results.findings
    ]
    tables = {**results.tables, FINDINGS.name: findings_table(findings)}
    _validate(tables, inputs.models)
    return tables


def _provenance_tables(inputs: Inputs) -> dict[str, pd.DataFrame]:
    config = inputs.config
    facts = {
        Fact.NAME: config.name,
        Fact.AS_OF: inputs.as_of,
        Fact.RATES: Origin.SYNTHETIC if config.market.synthetic else Origin.FILES,
        Fact.PORTFOLIO: Origin.FILE if config.portfolio else Origin.EXAMPLE,
        Fact.HEADLINE_MODEL: inputs.models[0].name,
        Fact.PATHS: config.paths,
        Fact.SEED: config.seed,
    }
    rows = {
        RUN.name: [{"item": str(fact), "value": str(value)} for fact, value in facts.items()],
        MODELS.name: [
            {"model": model.name, "description": _first_line(model.__doc__), "settings": _shown_settings(model)}
            for model in inputs.models
        ],
        INPUTS.name: [
            {"role": role, "file": file.name, "sha256": file.sha256}
            for role, files in inputs.files.items()
            for file in files
        ],
    }
    return {name: pd.DataFrame(records) for name, records in rows.items()}


def _validate(tables: Mapping[str, pd.DataFrame], models: Sequence[Model]) -> None:
    """A user's model is free to give any table, also under a name that one of ours uses.

    A user's flow is free to add columns to ours. `run_stages` holds our own stages to their declared columns.
    """
    users_models = [model.name for model in models if not type(model).__module__.startswith("curvecast.")]
    declarations = declared_tables()
    for name, table in tables.items():
        is_a_users = (
            name.startswith(MODEL_TABLE_PREFIX) and "model" in table and table["model"].isin(users_models).any()
        )
        if name in declarations and not is_a_users:
            declared = declarations[name]
            validate_table(declared, table[[column for column in table if declared.column(column)]])


def _first_line(docstring: str | None) -> str:
    return (docstring or "").partition("\n")[0]


def _shown_settings(model: Model) -> str:
    """A model's settings as JSON, without their secrets."""
    text = model.model_dump_json()
    settings = json.loads(text)
    hidden = hide_in_options(settings)
    return text if hidden == settings else json.dumps(hidden, separators=(",", ":"))


def publish_run(inputs: Inputs, parts: Sequence[Results]) -> StoredRun:
    """Store a run's tables, with its report, its workbook and its inputs."""
    config = inputs.config
    tables = final_tables(inputs, parts)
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
    tables[INPUTS.name] = where(tables[INPUTS.name], role="market")
    files = {f"{name}.csv": csv_text(table).encode() for name, table in tables.items() if name != FORECASTS.name}
    files["report.html"] = backtest_report(tables, package_versions()).encode()
    files["forecasts.parquet"] = tables[FORECASTS.name].to_parquet(index=False)
    write_beside(folder, ".", files)
    return tables
