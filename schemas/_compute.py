"""Settings for where the computation runs."""

from pydantic import Field

from curvecast.schemas._base import Settings


class ComputeSettings(Settings):
    """The Dask cluster. It never changes a result."""

    workers: int | None = Field(None, ge=1, description="Local worker processes; by default one a core.")
    scheduler: str | None = Field(None, description="Address of a running Dask scheduler.")
