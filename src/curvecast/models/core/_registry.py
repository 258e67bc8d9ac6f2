"""The one registry of models by name. Users add their own through the `curvecast.models` entry point."""

from collections.abc import Iterable, Mapping
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pkgutil import resolve_name
from typing import Any

from curvecast.errors import InputError
from curvecast.models.core._interface import Model
from curvecast.schemas import validate_settings

NAIVE = "random-walk"
_GROUP = "curvecast.models"
# Loaded on demand, so that a run pays only for the libraries of the models it uses.
_BUILT_IN = {
    "random-walk": "baselines._random_walk:RandomWalk",
    "historical": "baselines._historical:Historical",
    "riskmetrics": "baselines._riskmetrics:RiskMetrics",
    "ewma-fhs": "filtered._ewma_fhs:EwmaFilteredSimulation",
    "ccc-garch": "filtered.garch._ccc_garch:CccGarch",
    "factor-garch": "filtered.garch._ccc_garch:FactorGarch",
    "fgd": "filtered.fgd._fgd:Fgd",
    "dns-ar": "forecasters.classical._dns_ar:DnsAr",
    "dns-arima": "forecasters.classical._factor_models:DnsArima",
    "dns-ets": "forecasters.classical._factor_models:DnsEts",
    "dns-var": "forecasters.classical._factor_models:DnsVar",
    "fpca": "forecasters.classical._factor_models:Fpca",
    "rvfl": "forecasters.rvfl._rvfl:Rvfl",
    "dns-rvfl": "forecasters.rvfl._rvfl:DnsRvfl",
    "rvfl-bagging": "forecasters.rvfl._ensembles:RvflBagging",
    "rvfl-boosting": "forecasters.rvfl._ensembles:RvflBoosting",
    "rvfl-stacking": "forecasters.rvfl._ensembles:RvflStacking",
    "bayesian-rvfl": "forecasters.rvfl._rvfl:BayesianRvfl",
    "krls": "forecasters.krls._krls:Krls",
    "dns-krls": "forecasters.krls._krls:DnsKrls",
    "hjm": "hjm._hjm:Hjm",
    "recommended": "recommended._recommended:Recommended",
}


def built_in_class(class_name: str) -> type[Model] | None:
    """The built-in model with this class name, such as `DnsAr`, or None. Only its own module is imported."""
    for path in _BUILT_IN.values():
        if path.endswith(f":{class_name}"):
            kind: type[Model] = resolve_name(f"{_GROUP}.{path}")
            return kind
    return None


@cache
def _entries() -> dict[str, EntryPoint]:
    entries = {name: EntryPoint(name, f"{_GROUP}.{path}", _GROUP) for name, path in _BUILT_IN.items()}
    for entry in entry_points(group=_GROUP):
        if entries.setdefault(entry.name, entry).value != entry.value:
            raise InputError(f"{entry.value}: the model name '{entry.name}' is taken. Register it under another.")
    return entries


def model_names() -> list[str]:
    """Every registered model, built in or installed."""
    return list(_entries())


def create_model(name: str, **settings: Any) -> Model:
    """A model by name, such as `create_model("ewma-fhs", decay=0.97)`."""
    if name not in _entries():
        raise InputError(f"There is no model '{name}'. Choose from {', '.join(model_names())}.")
    kind = _entries()[name].load()
    if not (isinstance(kind, type) and issubclass(kind, Model) and getattr(kind, "name", None) == name):
        raise InputError(f"{_entries()[name].value}: register a subclass of Model whose `name` is '{name}'.")
    return validate_settings(kind, settings, f"model {name}")


def create_models(
    names: Iterable[str],
    settings: Mapping[str, Mapping[str, Any]] | None = None,
    indices: Mapping[str, float] | None = None,
) -> list[Model]:
    """The named models with their settings, and the naive one after them.

    `settings` are by model name. `indices` holds each projection curve's index, in years, for `Model.with_indices`.
    """
    configured = {name: create_model(name, **values) for name, values in (settings or {}).items()}
    models = [configured.get(name) or create_model(name) for name in dict.fromkeys([*names, NAIVE])]
    return [model.with_indices(indices or {}) for model in models]
