import pytest
from helpers import write_config, write_rates

PORTFOLIO = "id,side,kind,maturity,amount,coupon\nbond,asset,bond,10,1000,3%\nbenefits,liability,cashflow,15,900,\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The working folder: `rates.csv` and `swaps.csv` (ninety month ends, in percent), `portfolio.csv`, `run.yaml`."""
    write_config(tmp_path)
    write_rates(tmp_path / "swaps.csv", 90, "ME", seed=1, tenors=[1, 2, 5, 10, 20, 30])
    (tmp_path / "portfolio.csv").write_text(PORTFOLIO)
    monkeypatch.chdir(tmp_path)
    return tmp_path
