"""RVFL networks on rates or on factors, and their Bayesian form (Moudiki, chapters 3 and C)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.history import History
from curvecast.models.forecasters._coordinates import Space
from curvecast.models.forecasters._dynamics import Autoregression, Process
from curvecast.models.forecasters._process_model import Candidate, ProcessModel
from curvecast.models.forecasters._recursion import Hold, Recursion, effects_table, lag_table, recurse
from curvecast.models.forecasters.rvfl._network import Activation, Layer, Posterior, two_ridges
from curvecast.schemas import Listed, Rate, Unit

THESIS_PENALTIES = tuple(np.logspace(-2, 4, 10).tolist())
_PENALTIES = ("direct_penalty", "hidden_penalty")
_POSTERIOR_DRAWS = 100


@dataclass(frozen=True, eq=False)
class Network:
    """One or more fitted networks, as a `Predictor` of the next step from the lags."""

    layer: Layer
    intercept: Floats
    coefficients: Floats  # (members, regressors, coordinates)

    def __call__(self, inputs: Floats) -> Floats:
        return np.asarray(self.intercept + self.layer(inputs) @ self.coefficients)


@dataclass(frozen=True, eq=False)
class NetworkRecursion(Recursion):
    """A network, run forward on its own output."""

    def describe(self, past: Floats, names: tuple[str, ...]) -> dict[str, pd.DataFrame]:
        """How the next step answers to each input: on average over the window, and from the latest date."""
        network = self.centre or self.predict
        assert isinstance(network, Network)
        latest = past[: -self.lags - 1 : -1].ravel()
        effects = np.array(
            [
                network.layer.sensitivities(case[None], network.coefficients).mean(axis=(0, 1))
                for case in (*lag_table(past, self.lags)[0], latest)
            ]
        )
        table = effects_table(names, self.lags, average_effect=effects[:-1].mean(axis=0), latest_effect=effects[-1])
        return {"network_sensitivities": table}


class NetworkModel(ProcessModel):
    """The settings that all RVFL forecasters share."""

    usual_windows: ClassVar[Mapping[Unit, int]] = {"w": 520, "m": 120}

    factors: Literal["none", "nelson-siegel", "svensson"] = Field(
        "none",
        description=(
            "Whether the model forecasts the rates themselves (`none`), or their `nelson-siegel` or `svensson` factors."
        ),
    )
    lags: int = Field(1, ge=1, le=24)
    nodes: int = Field(10, ge=1, le=2000, description="The number of nodes in the hidden layer.")
    activation: Activation = "relu"


class PenalisedModel(NetworkModel):
    """An RVFL forecaster with one ridge penalty on the direct link, and another on the hidden nodes."""

    direct_penalty: float = Field(
        0.1, gt=0, description="The ridge penalty on the direct links from the lags, which is the thesis's lambda 1."
    )
    hidden_penalty: float = Field(
        500.0, gt=0, description="The ridge penalty on the hidden nodes, which is the thesis's lambda 2."
    )

    def network(
        self, inputs: Floats, targets: Floats, penalties: Floats | None = None, used: Floats | float = 1.0
    ) -> Network:
        """A member for each of the (pairs, 2) `penalties`, direct and hidden; by default one, for the model's own."""
        layer = Layer.of(inputs, self.nodes, self.activation, used)
        intercept = targets.mean(axis=0)
        pairs = np.array([[self.direct_penalty, self.hidden_penalty]]) if penalties is None else penalties
        return Network(layer, intercept, two_ridges(layer(inputs), inputs.shape[1], targets - intercept, pairs))


@dataclass(frozen=True, eq=False)
class WithResidualModel(Process):
    """The thesis's intervals: the point forecast, plus ARIMA paths of the residuals that do not feed back.

    So a held factor has an interval around its path too, as in the thesis's 3.5.2.
    """

    point: Recursion
    residual_model: Process

    def run(self, past: Floats, shocks: Floats) -> Floats:
        inputs, targets = lag_table(past, self.point.lags)
        residuals = targets - self.point.predict(inputs)[0]
        return self.point.mean(past, len(shocks))[:, None] + self.residual_model.run(residuals, shocks)

    def describe(self, past: Floats, names: tuple[str, ...]) -> dict[str, pd.DataFrame]:
        forms = self.residual_model.describe(past, names)["time_series_models"]
        return {**self.point.describe(past, names), "models_of_the_residuals": forms}


class Rvfl(PenalisedModel):
    """A network with fixed Sobol hidden nodes and two ridge penalties forecasts all the series from their lags.

    It is Moudiki's random vector functional link network. By default a grid search on the past chooses the two
    penalties. `hold` and `hold_path` keep one factor or rate on a given path, and forecast the others around it.
    """

    name: ClassVar[str] = "rvfl"
    usual_grid: ClassVar[Mapping[str, Sequence[Any]]] = dict.fromkeys(_PENALTIES, THESIS_PENALTIES)

    tune: Literal["none", "grid", "bayesian"] = Field(
        "grid", description="How settings are searched, on outcomes known at the origin: `none`, `grid` or `bayesian`."
    )
    intervals: Literal["recursive", "arima"] = Field("recursive", description="`arima` is the thesis's, and narrower.")
    hold: str | None = Field(
        None, description="A factor or series that is held on a given path, such as `level` or `10Y`."
    )
    hold_path: Listed[Rate] = Field(
        (),
        description=(
            "The held factor's change from today at each step. The last change stays. With `intervals: arima` "
            "the factor has an interval around that path."
        ),
    )

    @model_validator(mode="after")
    def _held_on_a_path(self) -> Self:
        if bool(self.hold) != bool(self.hold_path):
            raise ValueError("give hold and hold_path together")
        return self

    def process(self, core: Floats, space: Space, window: History) -> Process:
        inputs, targets = lag_table(core, self.lags)
        network = self.network(inputs, targets)
        residuals = targets - network(inputs)[0]
        point = NetworkRecursion(residuals, network, self.lags, hold=self._hold(space, window, residuals))
        if self.intervals == "recursive":
            return point
        from curvecast.models.forecasters.classical._arima_and_smoothing import Separate, auto_arima

        noise = Separate.of(residuals, [auto_arima(values) for values in residuals.T])
        return WithResidualModel(noise.innovations, point, noise)

    def forecasts(self, history: History, steps: int, candidates: Sequence[Candidate]) -> Floats:
        """Candidates that differ in their penalties alone share one fit."""
        if any(candidate.keys() - set(_PENALTIES) for candidate in candidates):
            return super().forecasts(history, steps, candidates)
        window = self.recent(history)
        space = self.space(window)
        core = space.core(window.states)
        penalties = np.array(
            [[candidate.get(name, getattr(self, name)) for name in _PENALTIES] for candidate in candidates]
        )
        inputs, targets = lag_table(core, self.lags)
        no_shocks = np.zeros((steps, len(penalties), 1, core.shape[1]))
        paths = recurse(self.network(inputs, targets, penalties), core, self.lags, no_shocks)
        return self.levels(window, space, np.swapaxes(paths[:, :, 0], 0, 1))

    def _unconditional(self) -> Self:
        return self.model_copy(update={"hold": None, "hold_path": ()}) if self.hold else self

    def _errors(self, window: History, space: Space) -> Autoregression | None:
        errors = super()._errors(window, space)
        if errors is None or self.hold not in window.names:
            return errors
        free = np.array(window.names) != self.hold  # a held rate keeps today's fitting error
        return Autoregression(errors.innovations * free, errors.intercept * free, np.where(free, errors.slope, 1.0))

    def _hold(self, space: Space, window: History, residuals: Floats) -> Hold | None:
        if self.hold is None:
            return None
        if self.hold in space.names:  # the others answer through the network alone
            own = np.eye(len(space.names))[space.names.index(self.hold)]
            return Hold(own, own, self.hold_path)
        if self.hold not in window.names:
            known = ", ".join(dict.fromkeys([*space.names, *window.names]))
            raise InputError(f"model {self.name}, hold: there is no '{self.hold}'. Choose from {known}.")
        reading = space.decode[:, window.names.index(self.hold)]
        together = residuals.T @ residuals @ reading  # the factors' likeliest move for a move in this rate
        return Hold(reading, together / (reading @ together), self.hold_path)


class DnsRvfl(Rvfl):
    """The RVFL network forecasts the Nelson-Siegel factors.

    It takes the settings of `Rvfl`.
    """

    name: ClassVar[str] = "dns-rvfl"

    factors: Literal["none", "nelson-siegel", "svensson"] = Field(
        "nelson-siegel",
        description=(
            "Whether the model forecasts the rates themselves (`none`), or their `nelson-siegel` or `svensson` factors."
        ),
    )


@dataclass(frozen=True, eq=False)
class BayesianRecursion(NetworkRecursion):
    """Posterior draws of a network, with the size and penalty that cross-validation chose."""

    penalty: float = 0.0
    nodes: int = 0

    def describe(self, past: Floats, names: tuple[str, ...]) -> dict[str, pd.DataFrame]:
        chosen = pd.DataFrame({"nodes": [self.nodes], "penalty": [self.penalty]})
        return {"generalised_cross_validation": chosen, **super().describe(past, names)}


class BayesianRvfl(NetworkModel):
    """An RVFL network whose paths also draw its coefficients; cross-validation picks its size and penalty.

    Giving `nodes` or `penalty` fixes it.
    """

    name: ClassVar[str] = "bayesian-rvfl"
    usual_grid: ClassVar[Mapping[str, Sequence[Any]]] = {"penalty": THESIS_PENALTIES}

    factors: Literal["none", "nelson-siegel", "svensson"] = Field(
        "nelson-siegel",
        description=(
            "Whether the model forecasts the rates themselves (`none`), or their `nelson-siegel` or `svensson` factors."
        ),
    )
    penalty: float | None = Field(
        None,
        gt=0,
        description="The ridge penalty. Without it, `bayesian-rvfl` chooses one by generalised cross-validation.",
    )

    def process(self, core: Floats, space: Space, window: History) -> Process:
        inputs, targets = lag_table(core, self.lags)
        intercept = targets.mean(axis=0)
        sizes = [self.nodes] if "nodes" in self.model_fields_set else [1, 2, 5, 10]
        layers = [Layer.of(inputs, nodes, self.activation) for nodes in sizes]
        fits = [(layer, Posterior.fit(layer(inputs), targets - intercept, self.penalty)) for layer in layers]
        layer, posterior = min(fits, key=lambda fit: fit[1].gcv)
        centre = Network(layer, intercept, posterior.coefficients[None])
        residuals = targets - centre(inputs)[0]
        residuals *= np.sqrt(posterior.noise / np.maximum((residuals**2).mean(axis=0), 1e-300))
        # Matrix-normal draws in mirrored pairs. They belong to the fit, so their seed is fixed.
        normals = np.random.default_rng(0).standard_normal((_POSTERIOR_DRAWS // 2, len(posterior.root), len(residuals)))
        moves = posterior.root @ normals @ residuals / np.sqrt(len(residuals))
        draws = replace(centre, coefficients=posterior.coefficients + np.concatenate([moves, -moves]))
        return BayesianRecursion(
            innovations=residuals,
            predict=draws,
            lags=self.lags,
            members=_POSTERIOR_DRAWS,
            centre=centre,
            penalty=posterior.penalty,
            nodes=layer.weights.shape[1],
        )
