"""`curvecast init`."""

import sys
from importlib.resources import files
from pathlib import Path
from typing import Annotated

from typer import Argument

from curvecast.errors import InputError

_TEMPLATES = ("curvecast.yaml", "portfolio.csv")


def init(
    folder: Annotated[str, Argument(metavar="[DIR]", help="Where to write; by default here.")] = ".",
) -> None:
    """Write a commented configuration and a portfolio template."""
    texts = {Path(folder, name): (files(__package__) / name).read_text("utf-8") for name in _TEMPLATES}
    if taken := next((path for path in texts if path.exists()), None):
        raise InputError(f"{taken} exists already. Move it away, or choose another folder.")
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for path, text in texts.items():
            path.write_text(text, "utf-8")
            print(path)
    except OSError as failure:
        raise InputError(f"{folder}: {failure.strerror}. Choose a folder that can be written.") from None
    print(f'Edit both files, then: curvecast run "{next(iter(texts))}"', file=sys.stderr)
