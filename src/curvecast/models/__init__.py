"""Forecasting models behind one interface, and their registry."""

from curvecast.models._forecast import (
    QUANTILES,
    Forecaster,
    checked_draws,
    checked_mean,
    path_chunks,
    random_stream,
    ready_history,
    sorted_quantiles,
)
from curvecast.models._forecaster import ProcessModel, thesis_protocol
from curvecast.models._interface import FittedModel, Model
from curvecast.models._registry import NAIVE, check_curve_names, create_model, create_models, model_names

__all__ = [
    "NAIVE",
    "QUANTILES",
    "FittedModel",
    "Forecaster",
    "Model",
    "ProcessModel",
    "check_curve_names",
    "checked_draws",
    "checked_mean",
    "create_model",
    "create_models",
    "model_names",
    "path_chunks",
    "random_stream",
    "ready_history",
    "sorted_quantiles",
    "thesis_protocol",
]
