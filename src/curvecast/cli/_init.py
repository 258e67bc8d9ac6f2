"""`curvecast init`."""

import sys
from importlib.resources import files
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from curvecast._run_folder import refuse_run_folder
from curvecast.errors import InputError

_TEMPLATES = ("curvecast.yaml", "portfolio.csv")
_SVENSSON = "BBSIS.D.I.ZST.{}.EUR.S1311.B.A604._Z.R.A.A._Z._Z.A"
_MARKETS = {
    "us-treasury": ("fred", [f"DGS{tenor}" for tenor in ("3MO", "6MO", 1, 2, 3, 5, 7, 10, 20, 30)]),
    "bund": ("bundesbank", [_SVENSSON.format(name) for name in ("B0", "B1", "B2", "B3", "T1", "T2")]),
    "ecb-aaa": (
        "ecb",
        [
            f"YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_{tenor}"
            for tenor in ("3M", "6M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y", "15Y", "20Y", "30Y")
        ],
    ),
}


def init(
    folder: Annotated[str, Argument(metavar="[DIR]", help="Where to write; by default here.")] = ".",
    market: Annotated[str | None, Option(metavar="|".join(_MARKETS), help="Download this market's rates.")] = None,
) -> None:
    """Write a commented configuration, and templates of a portfolio, model points and a mortality table."""
    from curvecast.sample import invented_mortality, template_policies

    refuse_run_folder(folder)
    texts = {Path(folder, name): (files(__package__) / name).read_text("utf-8") for name in _TEMPLATES}
    texts[Path(folder, "policies.csv")] = template_policies().content.decode()
    texts[Path(folder, "mortality.csv")] = invented_mortality().content.decode()
    configuration = next(iter(texts))
    if market:
        texts[configuration] = texts[configuration].replace("market:\n", f"market:\n{_downloads(market)}", 1)
    if taken := next((path for path in texts if path.exists()), None):
        raise InputError(f"{taken} exists already. Move it away, or choose another folder.")
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for path, text in texts.items():
            path.write_text(text, "utf-8")
            print(path)
    except OSError as failure:
        raise InputError(f"{folder}: {failure.strerror}. Choose a folder that can be written.") from None
    print(f'Edit these files, then: curvecast run "{configuration}"', file=sys.stderr)


def _downloads(market: str) -> str:
    if market not in _MARKETS:
        raise InputError(f"--market {market} is unknown. Choose from {', '.join(_MARKETS)}.")
    provider, series = _MARKETS[market]
    lines = ["  downloads:", f"    - provider: {provider}", "      series:", *(f"        - {code}" for code in series)]
    return "\n".join([*lines, "  # offline: true           # use the archived replies, in ./downloads", ""])
