import pytest

from curvecast.errors import InputError
from curvecast.orsa import configure
from curvecast.sources import SourceFile, read_portfolio

HEAD = "id,side,kind,maturity,amount,coupon,frequency\n"


def portfolio(text, encoding="utf-8"):
    return read_portfolio(SourceFile("book.csv", text.encode(encoding)))[0]


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "a,asset,bond,2035-06-30,1250000.5,2.5%,2\nb,liability,cashflow,7.5,1000,,\n",
        HEAD + 'a,Asset,Bond,6/30/2035,"1,250,000.50",0.025,2\nb,LIABILITY,cash '
        'flow,7.5,"1,000",,\nTotal,,,,"1,251,000.5",,\n',
        "Bestand März\n\nID;Side;Kind;Maturity;Amount (EUR);Coupon "
        "(%);Frequency\na;asset;bond;30.06.2035;1.250.000,50;2,5;2\nb;liability;cashflow;7,5;1.000;-;-\n",
        HEAD.replace(",", "\t")
        + "a\tasset\tbond\t30-Jun-35\t1'250'000.50\t2.5\tsemi-annual\nb\tliability\tcashflow\t90M\t€1 000\t\t\n",
    ],
)
def test_portfolios_as_people_save_them(text):
    table = portfolio(text, "cp1252")
    assert table[["amount", "coupon", "frequency"]].values.tolist() == [[1250000.5, 0.025, 2], [1000, 0, 1]]
    assert (str(table["maturity_date"][0].date()), table["maturity_years"][1]) == ("2035-06-30", 7.5)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,aset,bond,5,100,2%,1", "row 2, column side: 'aset' must be asset or liability"),
        ("a,asset,bond,5,100,,1", "needs its coupon"),
        ("a,asset,bond,5,100,2%,3", "1, 2, 4 or 12"),
        ("a,asset,bond,235,100,2%,1", "from 0 to 200 years"),
        ("a,asset,bond,soon,100,2%,1", "neither a date nor years"),
        ("a,asset,cashflow,5,,,", "amount: it is empty"),
        ("a,asset,bond,5,1,000,2%,1", "more cells than the heading"),
        ("a,asset,bond,5,100,0.125,1", "percent or a decimal"),
    ],
)
def test_portfolio_faults(rows, message):
    with pytest.raises(InputError, match=message):
        portfolio(HEAD + rows)


def test_a_lone_thousands_mark_is_not_guessed():
    with pytest.raises(InputError, match="--decimal-mark"):
        portfolio(HEAD.replace(",", ";") + "a;asset;cashflow;5;1.250;;")


def test_a_configuration_saved_on_windows(tmp_path):
    text = (
        'name: NO\r\nportfolio: ".\\data\\new.csv"\r\nregulation:\r\n\tufr: 3,3 %\r\n\tva: 14 bp\r\npaths: '
        "20,000\r\nas_of: 31.12.2025\r\n"
    )
    (tmp_path / "run.yaml").write_bytes(text.encode("utf-16"))
    config = configure(tmp_path / "run.yaml")
    assert (config.name, config.regulation.ufr, config.regulation.va, config.paths) == ("NO", 0.033, 0.0014, 20_000)
    assert (config.portfolio, str(config.as_of)) == (str(tmp_path / "data/new.csv"), "2025-12-31")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("regulation:\n  urf: 3.3%", "regulation.urf: unknown setting. Did you mean 'ufr'"),
        ("regulation:\n  ufr: 3.3", "not a rate with its unit"),
        ("seed: 1\nseed: 2", "line 2: 'seed' is set twice"),
        ("as_of: 01/02/2025", "Write it like 2025-12-31"),
        ("models: [a\n", "line 2"),
    ],
)
def test_configuration_faults(tmp_path, text, message):
    (tmp_path / "run.yaml").write_text(text)
    with pytest.raises(InputError, match=f"run.yaml.*{message}"):
        configure(tmp_path / "run.yaml")
