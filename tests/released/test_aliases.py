"""A worker that unpickles a released class imports the module of aliases before its package."""

import pkgutil
import subprocess
import sys

import pytest

from curvecast import _released


@pytest.mark.parametrize("name", [module.name for module in pkgutil.iter_modules(_released.__path__)])
def test_the_aliases_can_be_imported_first(name):
    script = (
        f"import curvecast._released.{name} as aliases, curvecast.{name} as package\n"
        "assert aliases.__all__ and all(getattr(package, name) is getattr(aliases, name) for name in aliases.__all__)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr == ""
