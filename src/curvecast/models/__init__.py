"""Forecasting models behind one interface, and their registry."""

from curvecast.models.core._forecaster import (
    QUANTILES,
    Forecaster,
    checked_draws,
    checked_mean,
    path_chunks,
    random_stream,
    ready_history,
    sorted_quantiles,
)
from curvecast.models.core._interface import FittedModel, Model
from curvecast.models.core._registry import NAIVE, create_model, create_models, model_names
from curvecast.models.forecasters._process_model import ProcessModel, thesis_protocol
from curvecast.models.forecasters.bayesian._minimum import Minimum, bayesian_minimum
from curvecast.models.forecasters.bayesian._regression import BayesianRegression, bayesian_regression
from curvecast.models.hjm._on_forwards import OnForwards, forward_history

__all__ = [
    "NAIVE",
    "QUANTILES",
    "BayesianRegression",
    "FittedModel",
    "Forecaster",
    "Minimum",
    "Model",
    "OnForwards",
    "ProcessModel",
    "bayesian_minimum",
    "bayesian_regression",
    "checked_draws",
    "checked_mean",
    "create_model",
    "create_models",
    "forward_history",
    "model_names",
    "path_chunks",
    "random_stream",
    "ready_history",
    "sorted_quantiles",
    "thesis_protocol",
]
