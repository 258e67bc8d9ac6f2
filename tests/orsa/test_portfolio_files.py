"""Several files, mappings and monthly names, through the command, the verbs and a stored run."""

import shutil

import pandas as pd
import pytest
from helpers import cli, write_config
from holdings_files import UNKNOWN

import curvecast
from curvecast import orsa
from curvecast._parallel import in_process
from curvecast.errors import InputError
from curvecast.orsa.stages import STAGES, run_stages

FLOWS = "year,cash flow\n1,310000\n2,295000\n"
MAPPING = """holdings:
  "bonds-{as_of}.csv":
    columns: {id: Papier, kind: Gruppe, amount: Bestand, coupon: Zins, maturity: Ende, market_value: Wert}
    values: {kind: {RENTE: bond, AKT: other}}
    scale: 1000
  flows.csv: {defaults: {side: liability}}
"""


@pytest.fixture
def config(tmp_path):
    """Assets of 1,780,450 in June 2008, and of 300,000 less in May."""
    (tmp_path / "data").mkdir()
    (tmp_path / "data/bonds-2008-06-30.csv").write_text(UNKNOWN)
    (tmp_path / "data/bonds-2008-05-31.csv").write_text(UNKNOWN.rsplit("A3", 1)[0])
    (tmp_path / "data/flows.csv").write_text(FLOWS)
    return write_config(tmp_path, 'portfolio: ["data/bonds-{as_of}.csv", data/flows.csv]\n' + MAPPING)


def test_a_mapped_run_is_recomputed_from_its_archive(config):
    inputs = orsa.load_inputs(orsa.configure(config))
    run = orsa.publish_run(inputs, run_stages(STAGES, inputs, in_process, uses_cache=False))
    assert run.table("positions").query("side == 'asset'")["value"].sum() == pytest.approx(1_780_450)
    assert [name for name, _ in run.inputs("previous_portfolio")] == ["bonds-2008-05-31.csv", "flows.csv"]

    shutil.rmtree(config.parent / "data")
    assert set(orsa.verify_run(run)["outcome"]) == {"identical"}


def test_the_command_takes_several_files(config):
    files = [
        word
        for name in ("bonds-2008-05-31.csv", "flows.csv")
        for word in ("--portfolio", config.parent / "data" / name)
    ]
    table = cli("value", config, *files, "--table", "positions").table
    assert table["id"].tolist() == ["Alder Water", "Birch Rail", "cash flow 1", "cash flow 2"]
    assert table["value"][:2].tolist() == pytest.approx([1_012_400, 468_050])


def test_the_verbs_take_lists_and_mappings(config):
    cash = pd.DataFrame({"id": ["bank"], "side": "asset", "kind": "cash", "maturity": None, "amount": 5})
    portfolio = [cash, config.parent / "data/flows.csv"]
    holdings = {"flows.csv": {"defaults": {"side": "liability"}, "scale": 2}}
    assert curvecast.read_portfolio(portfolio, holdings=holdings)["amount"].tolist() == [5, 620_000, 590_000]
    rates = {"rates": config.parent / "rates.csv", "quotes": "zero", "currency": "EUR"}
    for mapping in ({"holdings": holdings}, {"set": {"holdings": holdings}}):
        with pytest.warns(UserWarning, match="warning"):
            positions = curvecast.value(portfolio, **rates, **mapping).table("positions")
        assert positions["amount"].tolist() == [5, 620_000, 590_000]


def test_a_mapping_for_no_file_stops_the_run(config):
    config.write_text(config.read_text().replace("  flows.csv:", "  flow.csv:"))
    with pytest.raises(InputError, match=r"holdings\.flow\.csv: no portfolio file has this name"):
        orsa.load_inputs(orsa.configure(config))
