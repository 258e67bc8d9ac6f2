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

    start: Day | None = Field(
        None,
        description=(
            "The first origin, which is the first past date from which the models forecast. By default each "
            "starts as early as it can."
        ),
    )
    end: Day | None = Field(None, description="The last origin. By default it is the latest whose outcome is known.")
    daily_years: int | None = Field(
        5,
        ge=1,
        le=MOST_YEARS,
        description="The number of recent years on which horizons in days are tested, if there is no `start`.",
    )
    paths: Count = Field(2000, ge=100, le=1_000_000, description="The number of simulated paths at each origin.")
    # YAML reads a bare `off` as false.
    own_funds: Annotated[
        Literal["headline", "all", "off"], BeforeValidator(lambda value: "off" if value is False else value)
    ] = Field(
        "headline",
        description=(
            "The models whose value at risk of own funds is backtested beside the random walk's: `headline`, "
            "`all` or `off`."
        ),
    )
    own_funds_every: int | None = Field(
        None,
        ge=1,
        description=(
            "The distance between the origins of that backtest, in weekdays, weeks, months or quarters, as "
            "the horizon counts. By default it is a quarter of the horizon, and at least 4 weeks for a "
            "horizon in weeks. For one in days it is 1.2 times the horizon, and at least 20."
        ),
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start and self.end and self.start > self.end:
            raise ValueError(f"start ({self.start}) is after end ({self.end}). Swap them")
        return self


class RunConfig(Settings):
    """Everything that decides a run's figures, and where they go."""

    name: str = Field("orsa", pattern=r"^\w[\w .-]*$", description="The name of the run's folder in the store.")
    as_of: Day | None = Field(None, description="The valuation date. By default it is the date of the last quote.")
    market: MarketSettings = MarketSettings()
    portfolio: Paths | None = Field(
        None,
        description=(
            "The portfolio's file, or a list of files, patterns and folders. Without it, the run uses an "
            "example and says so. `{as_of}` in a name stands for the valuation date, so "
            "`holdings/{as_of}.csv` reads `holdings/2025-12-31.csv`."
        ),
    )
    previous_portfolio: Paths | None = Field(
        None,
        description=(
            "Last month's portfolio files, from which the change since then is explained. Here `{as_of}` is "
            "last month's last day. If `portfolio` holds `{as_of}`, that day's file is used by default, where "
            "it exists."
        ),
    )
    curve: CurveSettings = CurveSettings()
    regulation: RegulationSettings = RegulationSettings()
    models: Listed[str] = Field(
        ("recommended", "historical", "ewma-fhs"),
        min_length=1,
        description=(
            "The models that simulate the market. The first gives the headline figures, and the random walk "
            "is always added."
        ),
    )
    model_settings: dict[str, dict[str, Any]] = Field(
        {}, description="Each model's own settings, under the model's name."
    )
    exogenous: Listed[str] = Field(
        (),
        description=(
            "The names of series that are neither rates nor prices, such as inflation, which the models may use."
        ),
    )
    exogenous_lag: int = Field(
        45,
        ge=0,
        le=365 * MOST_YEARS,
        description="The number of days from the date of an exogenous value until it is published.",
    )
    horizons: Listed[HorizonText] = Field(
        ("10d", "12m"),
        min_length=1,
        description=(
            "How far ahead the models look: `10d` is ten observed days, `1w` a week, and `12m` twelve month ends."
        ),
    )
    paths: Count = Field(
        10_000, ge=100, le=10_000_000, description="The number of scenarios for each model and horizon."
    )
    seed: int = Field(
        0, ge=0, description="The seed from which all random numbers derive. The same seed gives the same figures."
    )
    stress: StressSettings = StressSettings()
    solvency: SolvencySettings = SolvencySettings()
    risk_neutral: RiskNeutralSettings = RiskNeutralSettings()
    backtest: BacktestSettings = BacktestSettings()
    compute: ComputeSettings = ComputeSettings()
    schedule: ScheduleSettings = ScheduleSettings()
    cache: str | None = Field(
        None,
        description=(
            "The folder that keeps computed backtest windows for the next run, or `off`. By default it is "
            "`_cache` in the store."
        ),
    )
    store: str = Field(
        "runs", description="The folder that holds the runs, or an fsspec address such as `s3://bucket/runs`."
    )
    portfolio_date: Day | None = Field(
        None,
        description=(
            "The date of the portfolio's market values. By default it is the valuation date, or the last "
            "month of a backfill. On other dates assets keep their spreads, and shares move with their "
            "prices. It cannot be combined with `{as_of}`."
        ),
    )
    currencies: dict[Currency, CurrencySettings] = Field(
        {}, description="The portfolio's foreign currencies, each under its ISO code."
    )
    follows: dict[Annotated[str, BeforeValidator(str)], str] = Field(
        {}, description="The price or spread series that holdings move with, for each class, rating or kind."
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
