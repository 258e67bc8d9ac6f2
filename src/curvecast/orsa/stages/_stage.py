"""What a stage is, what it can draw on, and how a list of them is run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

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
        uses_cluster: Whether it mostly waits for parallel work. A flow starts all such stages at once.
    """

    name: str
    title: str
    compute: Callable[[Run], Results]
    for_each_model: bool = False
    takes_over: str | None = None
    progress: str = ""
    uses_cluster: bool = False


Perform = Callable[[Stage, Run], Results]


def _directly(stage: Stage, run: Run) -> Results:
    return stage.compute(run)


@dataclass(eq=False, repr=False)
class Job:
    """One stage for one model, ready to be performed once those that it `needs` have their `results`."""

    stage: Stage
    run: Run
    needs: Sequence["Job"]
    _perform: Perform
    results: Results = field(init=False)

    @property
    def uses_cluster(self) -> bool:
        """Whether it spends most of its time waiting for parallel work."""
        return self.stage.uses_cluster

    def perform(self) -> None:
        """Compute its `results`."""
        results = self._perform(self.stage, replace(self.run, taken=[job.results for job in self.needs]))
        _check_columns(self.stage, results)
        self.results = results


def _in_order(jobs: Sequence[Job]) -> None:
    for job in jobs:
        job.perform()


def run_stages(
    stages: Sequence[Stage],
    inputs: Inputs,
    parallel: ParallelMap = in_process,
    perform: Perform = _directly,
    uses_cache: bool = True,
    schedule: Callable[[Sequence[Job]], None] = _in_order,
) -> list[Results]:
    """Every stage's results, in the order of the list, whenever each was computed.

    `perform` runs one stage, for instance as a Prefect task. `schedule` has all the jobs performed.
    """
    history, horizons, history_findings = model_history(inputs)
    forecast_cache = configured_cache(inputs.config) if uses_cache else None
    valuation = partial(value_inputs, inputs)
    run = Run(inputs, history, horizons, inputs.headline_model, parallel, forecast_cache, valuation)
    jobs: list[Job] = []
    kept: dict[str, list[Job]] = {}  # by stage, those whose results no other takes over
    for stage in stages:
        needs = kept.pop(stage.takes_over) if stage.takes_over else []
        models = inputs.models if stage.for_each_model else [inputs.headline_model]
        own = [Job(stage, replace(run, model=model), needs, perform) for model in models]
        kept.setdefault(stage.name, []).extend(own)
        jobs += own
    schedule(jobs)
    return [*(job.results for own in kept.values() for job in own), Results(findings=history_findings)]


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
