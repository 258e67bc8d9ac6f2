"""Settings for where the computation runs. None of them changes a result."""

from typing import Any, Self

from pydantic import Field, model_validator

from curvecast.schemas._base import Settings


class TlsSettings(Settings):
    """Paths of PEM files."""

    ca_file: str
    cert: str
    key: str | None = None


class ComputeSettings(Settings):
    """The Dask cluster."""

    workers: int | None = Field(None, ge=1, description="Worker processes; locally, one a core by default.")
    scheduler: str | None = Field(None, description="Address of a running Dask scheduler.")
    tls: TlsSettings | None = Field(None, description="For a tls:// scheduler.")
    cluster: str | None = Field(None, description="A Dask cluster class, such as dask_jobqueue.SLURMCluster.")
    cluster_options: dict[str, Any] = Field({}, description="Its arguments.")
    timeout: float = Field(30, gt=0, description="Seconds to wait for a scheduler, and ten times that for a worker.")
    concurrency: int = Field(1, ge=1, le=32, description="Months of a backfill at a time.")

    @model_validator(mode="after")
    def _one_cluster(self) -> Self:
        if self.scheduler and self.cluster:
            raise ValueError("scheduler and cluster exclude each other. Keep one")
        if self.tls and not (self.scheduler or "").startswith("tls://"):
            raise ValueError("tls needs a scheduler whose address starts with tls://")
        return self
