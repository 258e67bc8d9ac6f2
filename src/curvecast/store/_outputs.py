"""The places that a configuration writes to, checked before any work is done."""

from contextlib import suppress

from curvecast.errors import UnavailableError
from curvecast.schemas import RunConfig
from curvecast.store._place import check_store, refuse_stored_run


def check_outputs(config: RunConfig, out: str | None = None) -> None:
    """Refuse a store, or a backtest's `out`, that cannot be written; and it or a cache if it lies in a stored run."""
    if out is None:
        refuse_stored_run(f"{config.store}/{config.name}")
    check_store(config.store if out is None else out)
    if config.cache != "off":
        with suppress(UnavailableError):  # the backtests warn of it, and go on
            refuse_stored_run(config.cache or f"{config.store}/_cache")
