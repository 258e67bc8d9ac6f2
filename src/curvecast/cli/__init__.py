"""The `curvecast` command. Commands import what they need when they run, so `--help` answers at once."""

from curvecast.cli._app import main

__all__ = ["main"]
