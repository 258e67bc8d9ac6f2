"""The configuration of a run."""

import difflib
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, TypeVar, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    Field,
    ValidationError,
    model_serializer,
    model_validator,
)

from curvecast._secrets import hide_in_config, hide_in_text
from curvecast.errors import InputError
from curvecast.schemas._base import Listed, Settings
from curvecast.schemas._compute import ComputeSettings
from curvecast.schemas._currencies import CurrencySettings
from curvecast.schemas._curve import CurveSettings, RegulationSettings
from curvecast.schemas._holdings import HoldingsSettings, Paths, is_monthly
from curvecast.schemas._horizon import MOST_YEARS, Horizon
from curvecast.schemas._market import Currency, MarketSettings
from curvecast.schemas._policies import PolicySettings
from curvecast.schemas._proxy import ProxySettings
from curvecast.schemas._risk_neutral import RiskNeutralSettings
from curvecast.schemas._scenario_files import ScenarioFileSettings
from curvecast.schemas._schedule import ScheduleSettings
from curvecast.schemas._solvency import SolvencySettings
from curvecast.schemas._stress import StressSettings
from curvecast.schemas._units import Count, Day

if TYPE_CHECKING:  # it loads pandas, which settings do without
    from curvecast.findings import Finding

_Validated = TypeVar("_Validated", bound=BaseModel)
HorizonText = Annotated[str, AfterValidator(lambda text: Horizon.parse(text).text)]


class BacktestSettings(Settings):
    """Which past dates the models are tested on."""

    start: Day | None = Field(None, description="First origin; by default as early as a model can start.")
    end: Day | None = Field(None, description="Last origin.")
    daily_years: int | None = Field(
        5, ge=1, le=MOST_YEARS, description="Without a start, horizons in days are tested on this many recent years."
    )
    paths: Count = Field(2000, ge=100, le=1_000_000, description="Simulated paths at each origin.")
    # YAML reads a bare `off` as false.
    own_funds: Annotated[
        Literal["headline", "all", "off"], BeforeValidator(lambda value: "off" if value is False else value)
    ] = Field("headline", description="Whose value at risk is backtested, beside the random walk's.")
    own_funds_every: int | None = Field(None, ge=1, description="Weekdays, weeks or months between its origins.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start and self.end and self.start > self.end:
            raise ValueError(f"start ({self.start}) is after end ({self.end}). Swap them")
        return self


class RunConfig(Settings):
    """Everything that decides a run's figures, and where they go."""

    name: str = Field("orsa", pattern=r"^\w[\w .-]*$", description="Names the run's folder in the store.")
    as_of: Day | None = Field(None, description="Valuation date; by default the date of the last quote.")
    market: MarketSettings = MarketSettings()
    portfolio: Paths | None = Field(None, description="One file or several; by default a labelled example.")
    previous_portfolio: Paths | None = Field(None, description="Last month's, for the change since then.")
    curve: CurveSettings = CurveSettings()
    regulation: RegulationSettings = RegulationSettings()
    models: Listed[str] = Field(
        ("recommended", "historical", "ewma-fhs"),
        min_length=1,
        description="The first gives the headline figures. The random walk is always added.",
    )
    model_settings: dict[str, dict[str, Any]] = Field({}, description="Settings by model name.")
    exogenous: Listed[str] = Field((), description="Series that are no rates or prices, for the models to use.")
    exogenous_lag: int = Field(
        45, ge=0, le=365 * MOST_YEARS, description="Days from such a value's date until it is published."
    )
    horizons: Listed[HorizonText] = Field(("10d", "12m"), min_length=1, description="Such as 10d, 1w, 12m.")
    paths: Count = Field(10_000, ge=100, le=10_000_000, description="Scenarios per model and horizon.")
    seed: int = Field(0, ge=0, description="Seed of every random stream.")
    stress: StressSettings = StressSettings()
    solvency: SolvencySettings = SolvencySettings()
    risk_neutral: RiskNeutralSettings = RiskNeutralSettings()
    backtest: BacktestSettings = BacktestSettings()
    compute: ComputeSettings = ComputeSettings()
    schedule: ScheduleSettings = ScheduleSettings()
    cache: str | None = Field(None, description="Where backtest windows are kept, or `off`; by default STORE/_cache.")
    store: str = Field("runs", description="Folder or fsspec address that holds the runs.")
    portfolio_date: Day | None = Field(
        None, description="The date of the portfolio's market values; by default the valuation date."
    )
    currencies: dict[Currency, CurrencySettings] = Field({}, description="The portfolio's other currencies, by code.")
    follows: dict[Annotated[str, BeforeValidator(str)], str] = Field(
        {}, description="By class, rating or kind, the series that holdings follow unless they name their own."
    )
    holdings: dict[str, HoldingsSettings] = Field({}, description="By portfolio file, how it is read.")
    scenario_files: ScenarioFileSettings = ScenarioFileSettings()
    policies: PolicySettings | None = Field(None, description="Model points for the built-in model, or their file.")
    proxy: ProxySettings = ProxySettings()

    _file_findings: tuple["Finding", ...] = ()

    @property
    def file_findings(self) -> tuple["Finding", ...]:
        """What was noticed in reading the configuration's file, such as its encoding. It is no setting."""
        return self._file_findings

    def with_file_findings(self, findings: Iterable["Finding"]) -> Self:
        noted = self.model_copy()
        noted._file_findings = tuple(findings)
        return noted

    @model_serializer(mode="wrap", when_used="json")
    def _without_secrets(self, as_json: Any) -> Any:
        """As JSON it is stored, shown by Prefect and compared with a manifest's."""
        return hide_in_config(as_json(self))

    @model_validator(mode="after")
    def _one_portfolio_date(self) -> Self:
        if self.portfolio_date and is_monthly(self.portfolio):
            raise ValueError("portfolio_date: with {as_of} in `portfolio`, each file is of its own date. Remove one")
        return self

    @model_validator(mode="after")
    def _distinct_currencies(self) -> Self:
        if self.market.currency in self.currencies:
            raise ValueError(f"currencies.{self.market.currency}: it is the run's own, market.currency. Remove it here")
        curves = [settings.curve for settings in self.currencies.values() if settings.curve]
        if len(set(curves)) < len(curves):
            raise ValueError("currencies: two of them name the same curve. Give each its own, or none")
        return self


def validate_settings(kind: type[_Validated], values: Mapping[str, Any], place: str) -> _Validated:
    """Build settings, or explain the first fault in one sentence that names the key."""
    try:
        return kind.model_validate(values)
    except ValidationError as failure:
        first, *others = failure.errors()
        # Of a word or a rate, the rate's message says more.
        fault = others[0] if others and str(first["loc"][-1]).startswith("literal[") else first
    path = [str(part) for part in fault["loc"] if "[" not in str(part)]  # without the names of a union's members
    if fault["type"] == "extra_forbidden":
        if "[" in (key := str(fault["loc"][-1])):
            path.append(key)
        known = _keys_beside(kind, path)
        close = difflib.get_close_matches(path[-1], known, n=1)
        remedy = f"Did you mean '{close[0]}'?" if close else f"Known here: {', '.join(known) or 'none'}."
        cause = f"unknown setting. {remedy}"
    elif fault["type"] == "value_error":
        cause = fault["msg"].removeprefix("Value error, ").rstrip(".") + "."
    elif fault["type"] == "missing":
        cause = "this setting is required. Add it."
    elif fault["type"].startswith("date_"):
        cause = f"{_shown(fault['input'])} is not a date. Write it like 2025-12-31."
    elif fault["type"] == "model_type":
        cause = f"{_shown(fault['input'])} stands where a group of settings belongs. Indent its keys below it."
    else:
        cause = f"{_shown(fault['input'])} is not allowed. {fault['msg'].replace('Input', 'It', 1)}."
    raise InputError(", ".join(filter(None, [place, ".".join(path)])) + f": {cause}")


def _shown(value: object) -> str:
    """A faulty value for a message. What a list or a group holds is left out, since a secret may be among it."""
    if isinstance(value, list | tuple | dict):
        return "a group of settings" if isinstance(value, dict) else "a list"
    return f"'{hide_in_text(str(value))}'"


def _keys_beside(kind: type[BaseModel], path: list[str]) -> list[str]:
    for part in path[:-1]:
        if part in kind.model_fields:
            kind = _settings_within(kind.model_fields[part].annotation) or kind
    return list(kind.model_fields)


def _settings_within(annotation: Any) -> type[BaseModel] | None:
    if not get_args(annotation):
        return annotation if isinstance(annotation, type) and issubclass(annotation, BaseModel) else None
    return next(filter(None, map(_settings_within, get_args(annotation))), None)
