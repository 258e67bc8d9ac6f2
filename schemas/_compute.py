"""Settings for where the computation runs. None of them changes a result."""

import os
import re
from collections.abc import Mapping
from typing import Any, Self

from pydantic import Field, field_serializer, field_validator, model_validator

from curvecast._secrets import HIDDEN, hide_in_options
from curvecast.errors import InputError
from curvecast.schemas._base import Settings

MOST_WORKERS = 10_000
_MOST_LOCAL_WORKERS = max(16, 2 * (os.cpu_count() or 1))  # each is a process of some hundred megabytes


class TlsSettings(Settings):
    """Paths of PEM files."""

    ca_file: str
    cert: str
    key: str | None = None


class ComputeSettings(Settings):
    """The Dask cluster."""

    workers: int | None = Field(
        None,
        ge=1,
        description=(
            "The number of worker processes, by default one for each core. A cluster may have 10,000, and "
            "this machine 16, or two for each core if that is more."
        ),
    )
    scheduler: str | None = Field(None, description="The address of a Dask scheduler that is already running.")
    tls: TlsSettings | None = Field(
        None, description="The files `ca_file`, `cert` and `key` for a scheduler whose address starts with `tls://`."
    )
    cluster: str | None = Field(
        None, description="The Dask cluster class that starts the workers, such as `dask_jobqueue.SLURMCluster`."
    )
    cluster_options: dict[str, Any] = Field(
        {}, repr=False, description="The arguments that are passed to the cluster class."
    )
    timeout: float = Field(
        30,
        gt=0,
        description=(
            "The number of seconds to wait for a scheduler. A run ends after ten times as long with no worker "
            "or no answer."
        ),
    )
    concurrency: int = Field(
        1, ge=1, le=32, description="The number of months that a backfill computes at the same time."
    )
    adaptive: bool = Field(
        False, description="Whether the cluster class starts workers only as work arrives, up to `workers`."
    )

    @field_validator("cluster_options", mode="before")
    @classmethod
    def _is_a_group(cls, options: object) -> object:
        if not isinstance(options, Mapping):  # the usual message would repeat them, secrets and all
            raise ValueError("this is a group of settings. Write it like {cores: 1, memory: 2GB}")
        return options

    @field_serializer("cluster_options", when_used="json")
    def _without_text(self, options: dict[str, Any]) -> Any:
        """Any text may hold a secret, as a line of a job script can, and no figure depends on it."""
        return _text_hidden(hide_in_options(options))

    @model_validator(mode="after")
    def _one_cluster(self) -> Self:
        if self.scheduler and self.cluster:
            raise ValueError("scheduler and cluster exclude each other. Keep one")
        if self.tls and not (self.scheduler or "").startswith("tls://"):
            raise ValueError("tls needs a scheduler whose address starts with tls://")
        if self.adaptive and not (self.cluster and self.workers):
            raise ValueError("adaptive needs a cluster class, and in workers the most that it may start. Set both")
        if self._workers_asked > MOST_WORKERS:
            raise ValueError(self._too_many())
        return self

    @property
    def cluster_arguments(self) -> dict[str, Any]:
        """`cluster_options`, with numbers and flags in place of their text."""
        return {name: _typed(value) for name, value in self.cluster_options.items()}

    def check_workers(self) -> None:
        """Refuse more than this machine can start. It is no validator, so a larger machine's runs still open here."""
        if self._is_local and self._workers_asked > _MOST_LOCAL_WORKERS:
            raise InputError(f"compute: {self._too_many()}.")

    @property
    def _is_local(self) -> bool:
        return not self.scheduler and (self.cluster or "LocalCluster").endswith("LocalCluster")

    @property
    def _workers_asked(self) -> int:
        option = self.cluster_arguments.get("n_workers") if self.cluster else None
        return max(self.workers or 0, option if isinstance(option, int) else 0)

    def _too_many(self) -> str:
        asked = f"{self._workers_asked:,} workers are over the limit"
        if self._is_local:
            return f"{asked} of {_MOST_LOCAL_WORKERS} on this machine. Ask for fewer, or use a remote cluster"
        return f"{asked} of {MOST_WORKERS:,} for a cluster. Ask for fewer"


def _typed(value: Any) -> Any:
    """Text becomes a number only if the number is written just so: 012345, 3.10 and 1:30:00 stay text."""
    if isinstance(value, dict):
        return {name: _typed(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_typed(item) for item in value]
    if not isinstance(value, str):
        return value
    if value.lower() in ("true", "false"):
        return value.lower() == "true"
    if re.fullmatch(r"-?[0-9]{1,18}(\.[0-9]+)?", value):
        number = float(value) if "." in value else int(value)
        if str(number) == value:
            return number
    return value


def _text_hidden(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _text_hidden(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_text_hidden(item) for item in value]
    return value if isinstance(_typed(value), int | float | None) else HIDDEN
