"""A euro balance sheet with dollar bonds, shares and benefits, against the slow valuation.

The curves are the ECB's and FRED's, the exchange rate is the ECB's, and the shares follow Shiller's S&P 500. The
spread series is invented. The slow valuation reads the files itself, and borrows only the simulated levels.
"""

from dataclasses import asdict, replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from slow_valuation import REGIME_2027, SMITH_WILSON, Capital, Holding, Market, Rules, open_book, regime_on
from slow_valuation.currencies import Part, a_year_on, figures, solvency
from slow_valuation.through_time import cash_received, is_paid_by

from curvecast import orsa
from curvecast.orsa._forecast import sampled_paths
from curvecast.report import run_report
from curvecast.schemas import Horizon

DAY = date(2025, 12, 31)
LAST_MONTH = date(2025, 11, 30)
PATHS = 100
TREASURIES = {"1MO": 1 / 12, "3MO": 0.25, "6MO": 0.5, **{str(years): years for years in (1, 2, 5, 7, 10, 20, 30)}}
# Typed charges win over computed ones, which test_against_slow_requirement.py covers.
CAPITAL = Capital(equity=30e6, spread=25e6, currency=20e6, concentration=5e6, other_risks=40e6, risk_margin_base=40e6)
RULES = {"EUR": Rules(va=0.0014), "USD": Rules(llp=30, cra=0.0012, va=0.003)}
CORPORATE = {"utility", "dollar bond", "dollar note"}
HOLDINGS = {
    "EUR": [
        Holding("bund", "asset", "bond", date(2044, 7, 4), 400e6, 0.025),
        Holding("utility", "asset", "bond", date(2032, 3, 15), 150e6, 0.035, 1, 151e6),
        *(
            Holding(f"benefits {year}", "liability", "cashflow", date(year, 12, 31), 45e6)
            for year in range(2027, 2067, 2)
        ),
        Holding("premiums", "liability", "cashflow", date(2026, 6, 30), -30e6),
    ],
    "USD": [
        Holding("dollar bond", "asset", "bond", date(2036, 6, 15), 220e6, 0.05, 2, 216e6),
        Holding("dollar note", "asset", "frn", date(2027, 8, 20), 60e6, 0.006, 4, 60.3e6),
        Holding("payer swap", "asset", "swap", 7.5, -50e6, 0.04, 2),
        Holding("SP500", "asset", "equity", None, 90e6),
        *(Holding(f"annuities {years}", "liability", "cashflow", years, 20e6) for years in (1.5, 12, 41)),
    ],
}
SPREAD = pd.Series(
    0.012 * np.exp(np.random.default_rng(0).normal(0, 0.07, 120).cumsum()).round(3),
    pd.date_range(end=DAY, periods=120, freq="ME"),
)


class Files:
    """What the files say, read without curvecast."""

    def __init__(self, data):
        self.euro_file = data / "ecb/aaa-spot-daily.csv"
        self.dollar_files = [data / f"fred/daily/DGS{code}.csv" for code in TREASURIES]
        self.others = [data / "other-risks/eurofxref-hist.zip", data / "other-risks/shiller-sp500.csv"]
        self.euro = pd.read_csv(self.euro_file, index_col=0) / 100
        dollar = [pd.read_csv(file, index_col=0, na_values=".") for file in self.dollar_files]
        self.dollar = pd.concat(dollar, axis=1).sort_index().dropna() / 100
        self.dollars_per_euro = pd.read_csv(self.others[0], index_col=0)["USD"].sort_index()
        self.shares = pd.read_csv(self.others[1], index_col=0)["SP500"]

    def on(self, day):
        """Each currency's market, and the price of one unit."""
        euro = self.euro.loc[: str(day)].iloc[-1]
        tenors = tuple(float(name[:-1]) / (12 if name.endswith("M") else 1) for name in euro.index)
        dollar = Market.from_par(list(TREASURIES.values()), list(self.dollar.loc[: str(day)].iloc[-1]), 2)
        dollar = replace(dollar, prices=(("SP500", self.shares.loc[: str(day)].iloc[-1]),))
        return [(Market(tenors, tuple(euro)), 1.0), (dollar, 1 / self.dollars_per_euro.loc[: str(day)].iloc[-1])]


@pytest.fixture(scope="module")
def files(data):
    return Files(data)


@pytest.fixture(scope="module")
def inputs(files, tmp_path_factory):
    folder = tmp_path_factory.mktemp("currencies")
    columns = ["id", "side", "kind", "maturity", "amount", "coupon", "frequency", "market_value", "currency"]
    table = pd.DataFrame([asdict(held) | {"currency": code} for code in HOLDINGS for held in HOLDINGS[code]])[columns]
    table["coupon"] = table["coupon"].map("{:.4%}".format)
    table["rating"] = np.where(table["id"].isin(CORPORATE), "BBB+", "")
    table.to_csv(folder / "book.csv", index=False)
    (100 * SPREAD).rename("BBB").to_csv(folder / "spread.csv", index_label="date")
    settings = {
        "as_of": DAY,
        "portfolio": str(folder / "book.csv"),
        "market": {
            "inputs": list(map(str, [files.euro_file, *files.dollar_files, *files.others, folder / "spread.csv"])),
            "currency": "EUR",
            "quotes": "zero",
            "since": date(2016, 1, 1),
            "series": {"SP500": {"quote": "price"}, "BBB": {"quote": "spread", "unit": "percent"}},
        },
        "currencies": {"USD": {"curve": "treasury", "rate": "USD", "cra": "12bp", "va": "30bp"}},
        "follows": {"BBB": "BBB"},
        "regulation.va": "14bp",
        "models": ["historical"],
        "horizons": ["12m"],
        "paths": PATHS,
        "stress": {"methods": ["basel"], "reverse_ratios": [], "basel_floor": False},
        "solvency": {"paths": PATHS, "years": 2, "reinvestment": 3, **asdict(CAPITAL)},
        "backtest": {"paths": PATHS, "start": date(2024, 6, 1)},
        "risk_neutral": {"paths": 20, "years": 5},
    }
    return orsa.load_inputs(orsa.configure(None, settings))


@pytest.fixture(scope="module")
def tables(inputs):
    return orsa.run_tables(inputs)


@pytest.fixture(scope="module")
def today(files):
    return [
        Part(open_book(HOLDINGS[code], DAY, market), market, RULES[code], price)
        for code, (market, price) in zip(HOLDINGS, files.on(DAY), strict=True)
    ]


def simulated(inputs, years):
    """For each path and year end: the changes of the euro's and the dollar's rates, and the other series' moves."""
    known, paths = sampled_paths(inputs.models[0], inputs.history[0], Horizon.parse(f"{12 * years}m"), PATHS, 0, 12)
    is_dollar = np.array([series.curve == "treasury" for series in known.series])

    def moves(levels):
        changes = levels - known.values[-1]
        ratios = dict(zip(known.names, levels / known.values[-1], strict=True))
        return {
            "EUR interest rates": changes[known.is_rate & ~is_dollar],
            "USD interest rates": changes[is_dollar],
            "shares": ratios["SP500"],
            "USD exchange rate": ratios["USD/EUR"],
            "credit spreads": changes[known.names.index("BBB")],
        }

    return [[moves(levels) for levels in path] for path in paths]


def moved_markets(today, moves):
    euro, dollar = today
    prices = tuple((name, price * moves.get("shares", 1)) for name, price in dollar.market.prices)
    dollar_market = replace(dollar.market.moved(moves.get("USD interest rates", 0)), prices=prices)
    euro_market = euro.market.moved(moves.get("EUR interest rates", 0))
    return [(euro_market, 1.0), (dollar_market, dollar.price * moves.get("USD exchange rate", 1))]


def after(today, moves):
    return [
        replace(part, market=market, price=price).widened(CORPORATE, moves.get("credit spreads", 0))
        for part, (market, price) in zip(today, moved_markets(today, moves), strict=True)
    ]


def agrees(expected):
    return pytest.approx(expected, abs=20)  # euros, on some 900 million


@pytest.mark.parametrize("regime", [SMITH_WILSON, REGIME_2027])
def test_own_funds_and_the_requirement(tables, today, regime):
    slow = solvency([replace(part, rules=replace(part.rules, regime=regime)) for part in today], CAPITAL)
    assert tables["solvency"].set_index("regime").loc[regime, list(slow)].to_dict() == agrees(slow)


def test_the_positions_add_up_to_the_balance_sheet(tables, today):
    sides = tables["positions"].groupby("side")["value"].sum()
    assert [sides["asset"], sides["liability"]] == agrees(list(figures(today, CAPITAL)[:2]))
    assert tables["positions"].set_index("id").loc["dollar bond", "value"] == agrees(216e6 * today[1].price)


def test_the_value_at_risk_and_its_split(inputs, tables, today):
    scenarios = [moves for (moves,) in simulated(inputs, 1)]

    def value_at_risk(risks, capital=CAPITAL):
        before = figures(today, capital).own_funds
        moved = [after(today, {risk: moves[risk] for risk in risks}) for moves in scenarios]
        return np.quantile([before - figures(parts, capital).own_funds for parts in moved], 0.995)

    risk = tables["risk"].query("model == 'historical' and level == 0.995").iloc[0]
    assert risk["value_at_risk"] == agrees(value_at_risk(scenarios[0]))
    rates = ["EUR interest rates", "USD interest rates"]
    assert risk["interest_value_at_risk"] == agrees(value_at_risk(rates, Capital()))
    split = tables["risk_split"].query("model == 'historical'").set_index("risk")
    assert split["alone"][list(scenarios[0])].to_dict() == agrees(
        {name: value_at_risk([name]) for name in scenarios[0]}
    )
    assert split["part"].sum() == agrees(risk["value_at_risk"])
    assert "risks_left_out" not in tables


def test_each_currency_takes_basels_shock_of_its_own_size(tables, today):
    """From 2026, 225 basis points for the euro and 200 for the dollar."""
    slow = solvency(after(today, {"EUR interest rates": -0.0225, "USD interest rates": -0.02}), CAPITAL)
    stress = tables["stresses"].set_index("scenario").loc["parallel down (2026)"]
    assert [stress["own_funds"], stress["requirement"]] == agrees([slow["own_funds"], slow["requirement"]])


def test_the_plan(inputs, tables, today):
    rows = []
    for path in simulated(inputs, 2):
        parts = today
        for year, moves in enumerate(path, 1):
            parts = a_year_on(parts, moved_markets(today, moves), reinvestment=3)
            regime = regime_on(parts[0].book.day)
            ruled = [replace(part, rules=replace(part.rules, regime=regime)) for part in parts]
            widened = [part.widened(CORPORATE, moves["credit spreads"]) for part in ruled]
            rows.append({"year": year, **solvency(widened, CAPITAL, [part.book for part in today])})
    projection = tables["projection"].set_index(["measure", "year"])
    for year, paths in pd.DataFrame(rows).groupby("year"):
        for measure in ("own_funds", "risk_margin", "requirement"):
            slow = np.quantile(paths[measure], [0.005, 0.5, 0.995], method="inverted_cdf")
            assert list(projection.loc[(measure, year), ["q0.005", "q0.5", "q0.995"]]) == agrees(list(slow))


def test_the_monthly_change(files, tables, today):
    """Today's holdings stand for last month's, at spreads that have moved with their series."""
    widening = SPREAD.iloc[-1] - SPREAD.iloc[-2]
    last_month, aged, on_new_curves = [], [], []
    received = 0.0
    for code, now, (market, price) in zip(HOLDINGS, today, files.on(LAST_MONTH), strict=True):
        opened = open_book(HOLDINGS[code], DAY, now.market, since=LAST_MONTH)
        then = Part(opened, market, RULES[code], price).widened(CORPORATE, -widening)
        last_month.append(replace(then, book=then.book.with_fixings(market)))
        received += price * cash_received(last_month[-1].book, DAY, market)
        left = tuple(payment for payment in then.book.payments if not is_paid_by(payment, DAY))
        book = replace(then.book, day=DAY, payments=left)
        aged.append(replace(then, book=book.with_fixings(market)))
        new_curve = replace(now.market, prices=market.prices)
        on_new_curves.append(replace(then, book=book.with_fixings(new_curve), market=new_curve))
    levels = [figures(parts, CAPITAL).own_funds for parts in (last_month, aged, on_new_curves, today)]
    levels[0] -= received
    steps = tables["movement"].set_index("step")["own_funds"]
    assert received > 4e6  # the dollar bond's coupon
    assert list(steps[["last month", "time", "curve", "other markets"]]) == agrees([levels[0], *np.diff(levels)])
    assert list(steps[["rules", "portfolio", "model"]]) == agrees([0, 0, 0])


def test_the_report_splits_the_loss(tables):
    page = run_report(tables, {})
    assert "The 99.5% value at risk by risk" in page
    assert "USD exchange rate" in page


def test_dollar_liabilities_are_valued_on_eiopas_dollar_curve(data, files, tmp_path):
    """The expected rate is read from the workbook with openpyxl. It has five decimals."""
    workbook = data / "eiopa/EIOPA_RFR_20251231_Term_Structures.xlsx"
    sheet = pd.read_excel(workbook, "RFR_spot_no_VA", header=1, index_col=1, engine="openpyxl")
    rate = sheet.loc[40, "United States"]
    (tmp_path / "book.csv").write_text("id,side,kind,maturity,amount,currency\nl,liability,cashflow,40,100,USD\n")
    rates = list(map(str, [files.euro_file, *files.dollar_files, workbook]))
    settings = {
        "as_of": DAY,
        "portfolio": str(tmp_path / "book.csv"),
        "market": {"inputs": rates, "currency": "EUR", "quotes": "zero", "since": date(2025, 1, 1)},
        "currencies": {"USD": {"curve": "treasury", "rate": 0.85}},
    }
    tables = orsa.position_tables(orsa.load_inputs(orsa.configure(None, settings)))
    assert tables["positions"]["value"].item() == pytest.approx(0.85 * 100 / (1 + rate) ** 40, rel=3e-4)
    assert "proxy" not in set(tables["findings"]["check"])
