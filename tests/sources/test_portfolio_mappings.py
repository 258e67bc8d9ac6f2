"""Files under the setting `holdings`, and several files as one portfolio."""

import pandas as pd
import pytest
from holdings_files import BONDS, FLOWS_DOWN, TPT, UNKNOWN, read, rows, said, workbook

from curvecast.errors import InputError
from curvecast.orsa import configure
from curvecast.sources import SourceFile, read_portfolio, read_settings

COLUMNS = {"id": "Papier", "kind": "Gruppe", "amount": "Bestand", "coupon": "Zins", "maturity": "Ende"}
WORDS = {"kind": {"RENTE": "bond", "AKT": "equity"}}


def refusal(text, **mapping):
    with pytest.raises(InputError) as failure:
        read(text, **mapping)
    return str(failure.value)


def test_a_mapping():
    columns = COLUMNS | {"market_value": "wert"}
    table, findings = read(UNKNOWN, columns=columns, values=WORDS, defaults={"frequency": 2}, scale=1000)
    assert rows(table, "id", "side", "kind", "amount", "coupon", "frequency", "market_value", "layout") == [
        ["Alder Water", "asset", "bond", 1e6, 0.0325, 2, 1_012_400, "mapped"],
        ["Birch Rail", "asset", "bond", 5e5, 0.0275, 2, 468_050, "mapped"],
        ["Dogwood", "asset", "equity", 3e5, 0, 1, 300_000, "mapped"],
    ]
    assert "'Ref'" in said(findings)


def test_the_printed_mapping_works_when_it_is_filled_in():
    bonds = UNKNOWN.rsplit("A3", 1)[0]
    message = refusal(bonds)
    assert "the columns 'id', 'side', 'kind', 'maturity' and 'amount' are missing" in message
    printed = message[message.index("holdings:\n") :]
    answers = COLUMNS | {"side": "asset", "kind": "bond"}
    for name, answer in answers.items():
        printed = printed.replace(f" {name}:  ", f" {name}: {answer} ")
    holdings = read_settings(SourceFile("run.yaml", printed.encode()))["holdings"]
    table, _ = read_portfolio(SourceFile("book.csv", bonds.encode()), holdings=holdings)
    assert rows(table, "kind", "amount", "coupon") == [["bond", 1000, 0.0325], ["bond", 500, 0.0275]]


def test_a_refusal_keeps_the_headings_that_are_known():
    message = refusal(BONDS.replace("Coupon (%)", "Zs").replace("Maturity date", "End"))
    assert "'maturity', 'coupon'" in message
    assert 'amount: "Nominal"' in message


def test_units_sheets_and_ignored_columns():
    table = [["When", "CF (TEUR)", "Factor"], [6, 5, 0.5], [18, 4, 0.25]]
    book = workbook(Notes=[["Run", 17, 4]], Output=table)
    mapping = {
        "columns": {"maturity": "When", "amount": "CF (TEUR)"},
        "defaults": {"kind": "cashflow", "side": "liability"},
        "units": {"maturity": "months"},
        "sheets": ["Output"],
    }
    with pytest.raises(InputError, match="column Factor"):
        read(book, "book.xlsx", **mapping)
    for scale in (None, 1000):
        positions, _ = read(book, "book.xlsx", ignore=["Factor"], scale=scale, **mapping)
        assert rows(positions, "maturity_years", "amount", "currency") == [[0.5, 5000, "EUR"], [1.5, 4000, "EUR"]]


@pytest.mark.parametrize(
    ("text", "mapping", "message"),
    [
        (UNKNOWN, {"columns": COLUMNS | {"amount": "Bestnd"}}, "there is no heading 'Bestnd'"),
        (BONDS, {"columns": {"amount": "Nominl"}}, "there is no heading 'Nominl'"),
        (UNKNOWN, {"columns": {"amont": "Bestand"}}, "Did you mean 'amount'"),
        (UNKNOWN, {"colums": COLUMNS}, "Did you mean 'columns'"),
        (UNKNOWN, {"columns": COLUMNS, "defaults": {"side": "asset"}}, "'RENTE' must be cashflow"),
        (UNKNOWN, {"columns": {"amount": "Bestand", "kind": "Gruppe"}}, "'maturity' and 'side' are missing"),
        (BONDS.replace("Nominal", "Nominal (m)"), {"scale": 1000}, "Remove the scale"),
        (BONDS, {"holding": 1000}, "needs a market value for each row"),
        (BONDS, {"scale": 2, "holding": 5}, "Keep one"),
        (BONDS, {"sheets": ["Bonds"]}, "no sheet 'Bonds'"),
    ],
)
def test_faulty_mappings(text, mapping, message):
    assert message in refusal(text, **mapping)


def test_a_mapping_is_for_a_name_or_a_pattern():
    file = SourceFile("bonds-2025-12-31.csv", BONDS.encode())
    for key in ("data/bonds-{as_of}.csv", "Bonds*", "data\\bonds-2025-12-31.csv"):
        assert read_portfolio(file, holdings={key: {"scale": 2}})[0]["amount"][0] == 2e6
    with pytest.raises(InputError, match=r"holdings\.bond\.csv: no portfolio file has this name"):
        read_portfolio(file, holdings={"bond.csv": {"scale": 2}})


def test_several_files_make_one_portfolio(tmp_path):
    (tmp_path / "fund.csv").write_text(TPT)
    (tmp_path / "flows.csv").write_text(FLOWS_DOWN)
    frame = pd.DataFrame({"id": ["bank"], "side": "asset", "kind": "cash", "maturity": None, "amount": 5})
    table, findings = read_portfolio([tmp_path / "fund.csv", str(tmp_path / "fl*.csv"), frame, tmp_path / "fund.csv"])
    assert table["file"].value_counts().to_dict() == {"fund.csv": 10, "flows.csv": 8, "DataFrame.csv": 1}
    assert "repeat" not in said(findings)

    (tmp_path / "fund copy.csv").write_text(TPT)
    assert "seems to repeat 10" in said(read_portfolio(tmp_path)[1])
    with pytest.raises(InputError, match=r"two different files are named fund\.csv"):
        read_portfolio([tmp_path / "fund.csv", SourceFile("fund.csv", BONDS.encode())])


def test_the_settings(tmp_path):
    (tmp_path / "run.yaml").write_text(
        "portfolio: [a.csv, b.csv]\nholdings: {a.csv: {scale: 1000}, b.csv: {scale: 2}}\n"
    )
    config = configure(tmp_path / "run.yaml", {"holdings.b.csv.defaults.side": "asset"})
    assert config.portfolio == (str(tmp_path / "a.csv"), str(tmp_path / "b.csv"))
    assert (config.holdings["b.csv"].scale, config.holdings["b.csv"].defaults) == (2, {"side": "asset"})

    config = configure(tmp_path / "run.yaml", {"portfolio": ["new/a.csv"]})
    assert (config.model_dump(mode="json")["portfolio"], list(config.holdings)) == ("new/a.csv", ["a.csv"])
