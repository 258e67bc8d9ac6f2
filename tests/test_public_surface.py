"""What users depend on changes only on purpose: names, signatures, commands, options and settings.

After an intended change, regenerate `public_surface.txt` and commit it with that change:

    CURVECAST_UPDATE_SURFACE=1 pytest tests/test_public_surface.py

That cannot take back what a release offered, which `tests/released` holds.
"""

import difflib
import os
from pathlib import Path

import pytest
from surface import surface

RECORD = Path(__file__).with_name("public_surface.txt")


def test_the_public_surface_is_as_recorded():
    current = surface()
    if os.environ.get("CURVECAST_UPDATE_SURFACE") == "1":
        RECORD.write_text("\n".join(current) + "\n", "utf-8", newline="\n")
    recorded = RECORD.read_text("utf-8").splitlines()
    if diff := "\n".join(difflib.unified_diff(recorded, current, RECORD.name, "now", n=0, lineterm="")):
        remedy = "If that is intended, run this test with CURVECAST_UPDATE_SURFACE=1 and commit the list."
        pytest.fail(f"The public surface has changed. {remedy}\n{diff}", pytrace=False)
