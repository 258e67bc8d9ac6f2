import pytest
from helpers import write_config

from curvecast.orsa import configure, load_inputs, run_tables

PORTFOLIO = """\
id,side,kind,maturity,amount,coupon,class,rating
state,asset,bond,12,70000000,3%,eea-government,AAA
firm,asset,bond,6,30000000,4%,corporate,A
shares,asset,equity,,12000000,,type-1,
benefits,liability,cashflow,18,150000000,,,
"""


@pytest.fixture(scope="package")
def tables(tmp_path_factory):
    """A small firm with a limit, a minimum requirement and a stress in its plan."""
    folder = tmp_path_factory.mktemp("board")
    (folder / "portfolio.csv").write_text(PORTFOLIO)
    settings = {
        "portfolio": str(folder / "portfolio.csv"),
        "models": ["historical"],
        "solvency.limit": "140%",
        "solvency.minimum": 4e6,
        "solvency.life": 3e6,
        "stress.methods": ["pca", "historical", "basel"],
        "stress.scenarios": {"crisis": {"rates": "-75bp", "spreads": "150bp", "equity": "-35%", "year": 1}},
    }
    return run_tables(load_inputs(configure(write_config(folder), settings)))
