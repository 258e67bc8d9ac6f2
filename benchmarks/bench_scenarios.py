"""The HJM fit, many paths, and revaluation."""

from collections import Counter
from dataclasses import replace

import numpy as np
import QuantLib as ql
from hjm_peer import general_fit, gradient_fit, negative_log_likelihood, two_curves
from measure import faster, peak, seconds, timed, within
from sheets import bond_book, flat_sheet

from curvecast import orsa
from curvecast.models import create_model

_MILLION = """
import sys, curvecast.orsa as orsa
inputs = orsa.load_inputs(orsa.configure(None, {"paths": 1_000_000, "horizons": ["12m"]}))
history, horizons, _ = orsa.model_history(inputs)
results = orsa.simulate_risk(history, orsa.value_inputs(inputs).sheet, inputs.models[0], horizons, inputs.config)
assert len(results.tables["risk"]) == 3
"""
_REVALUE = """
import numpy as np, sheets
shifts = np.random.default_rng(0).normal(0, 0.004, (100_000, 1)) + np.zeros(20)
sheets.flat_sheet(*sheets.bond_book(10_000)[0]).revalue(np.arange(1.0, 21), shifts)
"""


def bench_hjm():
    """Our fit uses L-BFGS-B too. Nearly all that it gains on the paper's plain likelihood comes from the gradient."""
    system, changes, *_ = create_model("hjm").estimate(two_curves())
    ours, (root, premia) = timed(lambda: system.estimate(changes), 10)
    for name, fit, target in (("the exact gradient", gradient_fit, 10), ("finite differences", general_fit, None)):
        peer, theirs = timed(lambda fit=fit: fit(system, changes), 10 if target else 2)
        agreement = f"log likelihood {theirs - negative_log_likelihood(system, changes, root, premia):+.1e}"
        yield faster("HJM fit, 12 buckets", ours, f"scipy's L-BFGS-B with {name}", peer, target, agreement)


def bench_paths():
    yield within("A million 12-month paths, revalued and summarised, with start-up", *peak(_MILLION))


def bench_alpha():
    """The cost of searching alpha in every scenario, against holding it."""
    inputs = orsa.load_inputs(orsa.configure(None, {"horizons": ["12m"]}))
    searched = replace(orsa.value_inputs(inputs).sheet, reacting=())
    held = replace(searched, basis=replace(searched.basis, regime=replace(searched.basis.regime, searches_alpha=False)))
    known = inputs.history[0].sampled("m")
    outcomes = inputs.models[0].fit(known).simulate(12, 100_000, np.random.default_rng(0))[:, -1]
    ours, _ = timed(lambda: searched.under(known, outcomes), 2)
    peer, _ = timed(lambda: held.under(known, outcomes), 2)
    verdict = "3 times" if ours <= 3 * peer else "3 times: MISSED"
    name = "The sample without its policies under 100,000 scenarios, with alpha searched in each"
    yield name, seconds(ours), f"alpha held: {seconds(peer)}", f"{ours / peer:.1f} times the time", verdict, ""


def _quantlib_valuers(bonds):
    """Two ways to value the bonds on a flat 3% curve that is moved in parallel. Setting them up is not timed."""
    today, rate = ql.Date(31, 12, 2025), ql.SimpleQuote(0)
    ql.Settings.instance().evaluationDate = today
    curve = ql.YieldTermStructureHandle(ql.FlatForward(today, ql.QuoteHandle(rate), ql.Actual36525()))
    engine, book, amounts = ql.DiscountingBondEngine(curve), [], Counter()
    for day, coupon in bonds:
        end = ql.Date(day.day, day.month, day.year)
        schedule = ql.MakeSchedule(ql.Date(day.day, day.month, 2025), end, ql.Period(ql.Annual), backwards=True)
        book.append(ql.FixedRateBond(0, 100, schedule, [coupon], ql.Thirty360(ql.Thirty360.BondBasis)))
        book[-1].setPricingEngine(engine)
        for flow in book[-1].cashflows():
            amounts[flow.date().serialNumber()] += flow.amount()
    leg = ql.Leg([ql.SimpleCashFlow(amount, ql.Date(day)) for day, amount in sorted(amounts.items())])

    def bond_by_bond(shift):
        rate.setValue(np.log(1.03) + shift)
        return sum(bond.NPV() for bond in book)

    # A curve of its own, since every bond would be told of each move of the first.
    def summed_by_date(shift):
        moved = ql.FlatForward(today, np.log(1.03) + shift, ql.Actual36525())
        return ql.CashFlows.npv(leg, ql.YieldTermStructureHandle(moved), False, today, today)

    return summed_by_date, bond_by_bond


def bench_revaluation():
    (rows, bonds), tenors = bond_book(10_000), np.arange(1.0, 21)
    sheet, shifts = flat_sheet(*rows), np.random.default_rng(0).normal(0, 0.004, (100_000, 1)) + np.zeros(20)
    tenth, _ = timed(lambda: sheet.revalue(tenors, shifts[:10_000]), 2)
    ours, values = timed(lambda: sheet.revalue(tenors, shifts), 1)
    summed, single = _quantlib_valuers(bonds)
    for name, value, target in (("payments summed by date, as ours are", summed, 100), ("bond by bond", single, None)):
        peer, theirs = timed(lambda value=value: np.array([value(shift) for shift in shifts[:20, 0]]), 2)
        agreement = f"20 values within {np.abs(values.assets[:20] / theirs - 1).max():.0e}, relatively"
        title = "Revaluation of 10,000 bonds, a scenario"
        yield faster(title, ours / len(shifts), f"QuantLib, {name}", peer / 20, target, agreement)
    yield "Revaluation: ten times the scenarios", seconds(ours), seconds(tenth), f"{ours / tenth:.1f} times", "", ""
    few, many = (timed(lambda count=count: flat_sheet(*rows[:count]).values(), 1)[0] for count in (1000, 10_000))
    yield "Reading and valuing: ten times the positions", seconds(many), seconds(few), f"{many / few:.1f} times", "", ""
    yield within("10,000 bonds under 100,000 scenarios, with start-up", *peak(_REVALUE))
