"""What a stage is, what it can draw on, and how a list of them is run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

from curvecast._parallel import ParallelMap, in_process
from curvecast.errors import CurvecastError
from curvecast.history import History
from curvecast.models import Model
from curvecast.orsa._inputs import Inputs, model_history
from curvecast.orsa._results import Results
from curvecast.orsa._valuation import Valuation, value_inputs
from curvecast.schemas import Horizon, RunConfig
from curvecast.schemas.results import MODEL_TABLE_PREFIX, declared_tables
from curvecast.store import FileCache


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """All that an entry in the list of stages can hand to its function.

    Attributes:
        inputs: The configuration, and the files as they were read.
        history: The risk factors up to the valuation date.
        horizons: Those of the configured ones that the history's frequency allows.
        model: The model whose turn it is in a stage that runs for each; otherwise the headline model.
        parallel: Hands independent pieces of work to the cluster.
        cache: Where backtests keep their forecasts for later months; None for nowhere.
        taken: The results of the stage that this one takes over.
    """

    inputs: Inputs
    history: History
    horizons: Sequence[Horizon]
    model: Model
    parallel: ParallelMap
    cache: FileCache | None
    _valuation: Callable[[], Valuation]
    taken: Sequence[Results] = ()

    @property
    def config(self) -> RunConfig:
        """The run's settings."""
        return self.inputs.config

    @property
    def valuation(self) -> Valuation:
        """Today's portfolio on today's market. It is built when a stage first asks, so a backtest never builds it."""
        return self._valuation()


@dataclass(frozen=True)
class Stage:
    """A step of a run that a person wants to see.

    Attributes:
        name: Its task's name in Prefect.
        title: What the UI and the terminal call it. It may hold `{model.name}`.
        compute: Picks from the run what the stage's function needs, and calls it.
        for_each_model: Whether it runs once for each model, and not once in all.
        takes_over: The name of an earlier stage whose results it receives as `run.taken`, and replaces by its own.
        progress: The label of a progress bar for its parallel work; empty for none. It may hold `{model.name}`.
    """

    name: str
    title: str
    compute: Callable[[Run], Results]
    for_each_model: bool = False
    takes_over: str | None = None
    progress: str = ""


Perform = Callable[[Stage, Run], Results]


def _directly(stage: Stage, run: Run) -> Results:
    return stage.compute(run)


def run_stages(
    stages: Sequence[Stage],
    inputs: Inputs,
    parallel: ParallelMap = in_process,
    perform: Perform = _directly,
    uses_cache: bool = True,
) -> list[Results]:
    """Every stage's results, in the order of the list. `perform` runs one stage, for instance as a Prefect task."""
    history, horizons, history_findings = model_history(inputs)
    forecast_cache = configured_cache(inputs.config) if uses_cache else None
    valuation = cache(partial(value_inputs, inputs))
    run = Run(inputs, history, horizons, inputs.headline_model, parallel, forecast_cache, valuation)
    done: dict[str, list[Results]] = {}
    for stage in stages:
        taken = done.pop(stage.takes_over) if stage.takes_over else []
        models = inputs.models if stage.for_each_model else [inputs.headline_model]
        results = [perform(stage, replace(run, model=model, taken=taken)) for model in models]
        for part in results:
            _check_columns(stage, part)
        done.setdefault(stage.name, []).extend(results)
    return [*(part for parts in done.values() for part in parts), Results(findings=history_findings)]


def _check_columns(stage: Stage, results: Results) -> None:
    """Refuse a column that its table's declaration lacks. A model's own tables are the model's affair."""
    declarations = declared_tables()
    for name, table in results.tables.items():
        if name in declarations and not name.startswith(MODEL_TABLE_PREFIX):
            undeclared = [column for column in table if not declarations[name].column(column)]
            if undeclared:
                raise CurvecastError(
                    f"The stage {stage.name} gives the table {name} a column '{undeclared[0]}' that is not declared. "
                    "This is a fault in that stage, not in your inputs. Please report it."
                )


def configured_cache(config: RunConfig) -> FileCache | None:
    """The folder in which backtests keep their forecasts, unless the setting `cache` is off."""
    return None if config.cache == "off" else FileCache(config.cache or f"{config.store}/_cache")
