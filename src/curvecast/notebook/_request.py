"""What a command or a verb was asked to do, and the configuration that follows from it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from curvecast._run_folder import refuse_run_folder
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.models import Model, model_names
from curvecast.notebook._decimals import with_rate_units
from curvecast.orsa import Files, Inputs, configure, gather_files, load_inputs
from curvecast.schemas import MarketSettings, RunConfig, ScenarioLayout


@dataclass(frozen=True)
class Request:
    """Options, and whatever the caller holds in memory in place of files.

    Attributes:
        options: By the command line's names, with underscores. None stands for an option that was not given.
        settings: By key, such as `regulation.va`. They win over the options, as `--set` does.
        implied: Settings that come with the data, by key. They win over a configuration file, and not over options.
        defaults: Settings by key, over which a configuration file wins too.
        files: By role, in place of those that the configuration names.
        models: All the models asked for, in order, if some are objects that the registry cannot create.
        quote_findings: What was assumed about the quotes behind a history. They matter to a curve, not to a model.
        seen: Findings that the caller was shown when the rates were read.
    """

    options: Mapping[str, Any]
    settings: Mapping[str, Any] = field(default_factory=dict)
    implied: Mapping[str, Any] = field(default_factory=dict)
    defaults: Mapping[str, Any] = field(default_factory=dict)
    files: Files = field(default_factory=dict)
    models: tuple[Model | str, ...] = ()
    quote_findings: tuple[Finding, ...] = ()
    seen: tuple[Finding, ...] = ()

    @classmethod
    def of_command(cls, options: Mapping[str, Any]) -> "Request":
        """From a command's options, among which `overrides` holds what was given with `--set`."""
        return cls(options, parse_assignments(options.get("overrides") or ()))

    def with_options(self, **options: Any) -> "Request":
        return replace(self, options={**self.options, **options})

    def config(self, defaults: Mapping[str, Any] | None = None, **keys: str) -> RunConfig:
        """Each option that bears a setting's name overrides it; `keys` gives the key of those that do not."""
        known = _option_keys() | keys
        overrides = dict(self.implied)
        for name, value in self.options.items():
            if name in known and value not in (None, [], ()):
                overrides[known[name]] = value
        for key, value in self.settings.items():
            is_of_a_model = key.partition(".")[0] in model_names()
            overrides[f"model_settings.{key}" if is_of_a_model else key] = value
        with_units = {key: with_rate_units(key, value) for key, value in overrides.items()}
        config = configure(self.options.get("config"), with_units, {**self.defaults, **(defaults or {})})
        if self.options.get("export"):
            refuse_run_folder(self.options["export"])
        if config.market.downloads and not config.market.offline:
            refuse_run_folder(config.market.archive)
        return config

    def layout_keys(self, kind: str) -> dict[str, str]:
        """For `config`: the keys of the options that lay out a scenario file of this kind, such as `real_world`."""
        for name in ScenarioLayout.model_fields:
            if self.options.get(name) is not None and not self.options.get("export"):
                raise InputError(f"--{name.replace('_', '-')}: it lays out a file of paths. Add --export.")
        return {name: f"scenario_files.{kind}.{name}" for name in ScenarioLayout.model_fields}

    def reading_config(self) -> RunConfig:
        """The configuration as far as it says how the rates are read, without any command's own options."""
        names = {*MarketSettings.model_fields, "config", "as_of"}
        return replace(self, options={name: value for name, value in self.options.items() if name in names}).config()

    def inputs(self, config: RunConfig) -> Inputs:
        """The files of a configuration, or those held in their place, read and checked."""
        inputs = load_inputs(config, gather_files(config, self.files))
        if not self.models:
            return inputs
        registered = {model.name: model for model in inputs.models}
        asked = [registered[model] if isinstance(model, str) else model for model in self.models]
        names = {model.name for model in asked}
        return replace(inputs, models=[*asked, *(model for model in inputs.models if model.name not in names)])


def parse_assignments(assignments: Iterable[str]) -> dict[str, str]:
    """Settings by key, from text such as `regulation.va=14bp`."""
    settings = {}
    for assignment in assignments:
        key, equals, value = (part.strip() for part in assignment.partition("="))
        if not (equals and key):
            raise InputError(f"--set {assignment}: write it as KEY=VALUE, such as regulation.va=14bp.")
        settings[key] = value
    return settings


def _option_keys() -> dict[str, str]:
    """By an option's name, the key of the setting that it overrides."""
    keys = {}
    for section in ("market", "curve", "regulation", "backtest", "compute"):
        for name in type(RunConfig.model_fields[section].default).model_fields:
            keys[name] = f"{section}.{name}"
    keys |= {name: name for name in RunConfig.model_fields}
    return keys | {"files": "market.inputs", "methods": "stress.methods"}
