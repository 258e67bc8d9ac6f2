"""The rates, portfolio and models that a verb is handed, as a request like a command's."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import pandas as pd

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.models import NAIVE, Model, create_model, model_names
from curvecast.notebook._frames import (
    FRAME_SETTINGS,
    check_frame_headings,
    check_frame_unit,
    frame_file,
    history_file,
    history_settings,
)
from curvecast.notebook._keywords import MEANING, as_option, as_settings, wrong_type
from curvecast.notebook._read_history import Source, source_of
from curvecast.notebook._request import Request
from curvecast.sources import SourceFile, load_files, portfolio_files

PathName: TypeAlias = str | os.PathLike[str]
RateTable: TypeAlias = PathName | pd.DataFrame | pd.Series | SourceFile
Rates: TypeAlias = RateTable | Sequence[RateTable] | History
Holdings: TypeAlias = PathName | pd.DataFrame | SourceFile
Portfolio: TypeAlias = Holdings | Sequence[Holdings]
Models: TypeAlias = str | Model | Sequence[str | Model]

_RATES_WANTED = "a path, a DataFrame, a list of them, or the History that read_rates gives"


def verb_request(
    keywords: Mapping[str, Any], rates: Rates | None, portfolio: Portfolio | None = None, models: Models | None = None
) -> Request:
    """Without rates or a portfolio, those of the keyword `config` apply, or else the built-in ones."""
    options = {keyword: as_option(keyword, value) for keyword, value in keywords.items() if keyword != "set"}
    request = Request(options, as_settings(keywords.get("set")))
    if portfolio is not None:
        request = _with_portfolio(request, portfolio)
    if models is not None:
        request = _with_models(request, models)
    if isinstance(rates, History):
        source = source_of(rates)
        return _with_source(request, source) if source else _with_history(request, rates)
    return request if rates is None else _with_tables(request, rates)


def require_rates(rates: Rates | None) -> None:
    """Refuse None, which would otherwise bring the synthetic sample."""
    if rates is None:
        raise wrong_type("rates", rates, _RATES_WANTED)


def _with_portfolio(request: Request, portfolio: Portfolio) -> Request:
    items = portfolio if isinstance(portfolio, list | tuple) else [portfolio]
    paths = [_as_path("portfolio", item) for item in items if isinstance(item, str | os.PathLike)]
    if paths and len(paths) == len(items):
        return request.with_options(portfolio=paths)
    files = as_portfolio_files(portfolio)
    named = request.with_options(portfolio=[file.name for file in files])
    return replace(named, files={**request.files, "portfolio": files})


def as_portfolio_files(portfolio: object) -> list[SourceFile]:
    """A portfolio's files, held in memory."""
    if _is_history(portfolio):
        raise InputError("portfolio: it is a history of rates. Give the portfolio first: value(portfolio, rates).")
    if not isinstance(portfolio, str | os.PathLike | pd.DataFrame | SourceFile | list | tuple):
        raise wrong_type("portfolio", portfolio, "a path or a DataFrame, or a list of them")
    return portfolio_files(portfolio, "portfolio")


def _is_history(given: object) -> bool:
    if isinstance(given, pd.DataFrame):
        return isinstance(given.index, pd.DatetimeIndex) and given.select_dtypes(exclude="number").empty
    return isinstance(given, History)


def _as_path(keyword: str, path: PathName) -> str:
    if not os.fspath(path):
        raise InputError(f"{keyword}: the path is empty. Name a file.")
    return os.fspath(path)


def _with_models(request: Request, models: Models) -> Request:
    """A registered model's object becomes its name and settings, so that a stored run can be recomputed."""
    asked = list(models) if isinstance(models, list | tuple) else [models]
    ordered: list[Model | str] = []
    settings = {}
    for model in asked:
        if isinstance(model, str):
            ordered += [name.strip() for name in model.split(",")]
        elif isinstance(model, type) and issubclass(model, Model):
            raise InputError(f"model: it is the class {model.__name__}. Give an object of it: {model.__name__}().")
        elif not isinstance(model, Model):
            raise wrong_type("model", model, "a name such as 'dns-ar', or an object such as create_model('dns-ar')")
        elif model.name in model_names() and type(model) is type(create_model(model.name)):
            ordered.append(model.name)
            settings[f"model_settings.{model.name}"] = model.model_dump(exclude_defaults=True)
        else:
            ordered.append(model)
    _check_model_names(ordered)
    registered = [model for model in ordered if isinstance(model, str)]
    request = replace(request.with_options(models=registered or [NAIVE]), settings=settings | dict(request.settings))
    return request if len(registered) == len(ordered) else replace(request, models=tuple(ordered))


def _check_model_names(models: Sequence[Model | str]) -> None:
    if not models:
        raise InputError("models: the list is empty. Give at least one.")
    names = [model if isinstance(model, str) else model.name for model in models]
    for model, name in zip(models, names, strict=True):
        if names.count(name) > 1:
            raise InputError(f"models: {name} is given twice, and results are kept by name. Test one at a time.")
        if isinstance(model, Model) and name in model_names():
            raise InputError(f"{type(model).__name__}: the model name '{name}' is taken. Give the class its own.")


def _with_files(request: Request, files: Sequence[SourceFile], implied: Mapping[str, Any]) -> Request:
    named = {"market.inputs": [file.name for file in files], "market.downloads": []}
    return replace(request, implied={**implied, **named}, files={**request.files, "market": files})


def _with_tables(request: Request, rates: object) -> Request:
    tables = list(rates) if isinstance(rates, list | tuple) else [rates]
    if not tables:
        raise InputError(f"rates: the list is empty. Give {_RATES_WANTED}.")
    paths = [_as_path("rates", table) for table in tables if isinstance(table, str | os.PathLike)]
    if len(paths) == len(tables):
        return request.with_options(files=paths)

    files = [file for number, table in enumerate(tables, 1) for file in _table_files(table, number)]
    frames = [table for table in tables if isinstance(table, pd.DataFrame | pd.Series)]
    is_described = request.options.get("quotes") and request.options.get("unit")
    if 0 < len(frames) < len(tables) and not is_described:
        raise InputError(
            "rates: a DataFrame and a file have different defaults. Give quotes and unit, such as quotes='zero', "
            "unit='decimal': they then hold for each that does not say."
        )
    request = _with_files(request, files, FRAME_SETTINGS if len(frames) == len(tables) else {})
    for frame in frames:
        if isinstance(frame, pd.DataFrame):
            check_frame_headings(frame, request.options)
            check_frame_unit(frame, request.reading_config().market)
    return request


def _table_files(table: object, number: int) -> list[SourceFile]:
    if isinstance(table, str | os.PathLike):
        return load_files([_as_path("rates", table)])
    if isinstance(table, SourceFile):
        return [table]
    if isinstance(table, pd.DataFrame | pd.Series):
        return [frame_file(table) if number == 1 else frame_file(table, f"DataFrame {number} of rates")]
    if isinstance(table, History):
        raise InputError("rates: a History cannot be joined with others. Read all together: read_rates([a, b]).")
    raise wrong_type("rates", table, _RATES_WANTED)


def _with_source(request: Request, source: Source) -> Request:
    """The files behind a history, read as they were then and no further."""
    meaning = {f"market.{name}": getattr(source.config.market, name) for name in MEANING}
    request = _with_files(request, source.files, source.reading_settings() | meaning)
    request = replace(request, defaults=source.curve_settings(), seen=source.findings)
    config = request.reading_config()
    for name in MEANING:
        if getattr(config.market, name) != getattr(source.config.market, name):
            raise InputError(f"{name}: these rates are read already, and not so. Give it to read_rates.")
    read_until = source.config.as_of
    if read_until is None:
        return request
    if config.as_of is None:
        return request.with_options(as_of=read_until)
    if config.as_of > read_until:
        raise InputError(f"as_of: these rates were read up to {read_until}, not {config.as_of}. Read them again.")
    return request


def _with_history(request: Request, history: History) -> Request:
    for name in MEANING:
        if request.options.get(name) is not None:
            raise InputError(f"{name}: a History holds continuous zero rates. For other rates, give a DataFrame.")
    request = _with_files(request, [history_file(history)], history_settings(history))
    if not history.curves:
        return request
    message = (
        "it is not as read_rates gave it, so its values are taken as quotes of continuous zero rates. To keep the "
        "original quotes, choose the dates with `until`, or with `as_of` and `since` in read_rates."
    )
    return replace(request, quote_findings=(Finding("note", "assumed", "History", message),))
