"""docs/tables.md is what the declarations say. After changing one:

CURVECAST_UPDATE_TABLES=1 pytest tests/results/test_dictionary.py
"""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs/tables.md"


def printed_by(script):
    """In a fresh process, which knows no table that another test declared and has imported nothing yet."""
    return subprocess.run(
        [sys.executable, "-X", "utf8", "-c", script], check=True, capture_output=True, encoding="utf-8"
    ).stdout


def test_the_page_of_tables_is_the_declarations():
    page = printed_by(
        "import curvecast.orsa\n"
        "from curvecast.report.render._dictionary import dictionary_page\n"
        "print(dictionary_page(), end='')"
    )
    if os.environ.get("CURVECAST_UPDATE_TABLES"):
        PAGE.write_text(page, encoding="utf-8", newline="\n")
    assert PAGE.read_text(encoding="utf-8") == page, __doc__


@pytest.mark.parametrize("arguments", [["--help"], ["runs", str(ROOT / "tests/store/format-1")]], ids=["help", "runs"])
def test_quick_commands_do_not_load_pandera(arguments):
    printed = printed_by(
        "import atexit, sys\n"
        "atexit.register(lambda: print('pandera' in sys.modules))\n"
        f"sys.argv = ['curvecast', *{arguments!r}]\n"
        "from curvecast.cli import main\n"
        "main()"
    )
    assert printed.splitlines()[-1] == "False"
