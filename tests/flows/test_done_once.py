"""What a run does only once: the own-funds backtest of a repeated run, reading a file, and compiling a kernel."""

import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from helpers import write_config

from curvecast import orsa
from curvecast.curves.extrapolation._smith_wilson_kernel import fit_rows
from curvecast.schemas import MarketSettings
from curvecast.sources import SourceFile, read_market

OWN_FUNDS = [stage for stage in orsa.STAGES if stage.name == "backtest-own-funds"]


def own_funds_backtest(inputs):
    """Its results, and whether they were computed."""
    batches = []

    def counting(function, shared, items):
        batches.append(items)
        return (function(shared, item) for item in items)

    return orsa.run_stages(OWN_FUNDS, inputs, counting)[0], bool(batches)


def test_a_repeated_own_funds_backtest_is_kept_unless_anything_changed(tmp_path):
    config = orsa.configure(write_config(tmp_path), {"models": ["random-walk"], "backtest.own_funds": "headline"})
    first, is_first_computed = own_funds_backtest(orsa.load_inputs(config))
    inputs = orsa.load_inputs(config)
    second, is_second_computed = own_funds_backtest(inputs)
    assert (is_first_computed, is_second_computed) == (True, False)
    assert second.findings == first.findings
    for name in ("own_funds_backtest", "own_funds_coverage"):
        pd.testing.assert_frame_equal(second.tables[name], first.tables[name], check_exact=True)

    other_seed = replace(inputs, config=inputs.config.model_copy(update={"seed": config.seed + 1}))
    same_files_other_holdings = replace(inputs, portfolio=inputs.portfolio.iloc[1:].reset_index(drop=True))
    assert own_funds_backtest(other_seed)[1]
    assert own_funds_backtest(same_files_other_holdings)[1]


def test_a_file_that_is_read_again_follows_the_new_date_and_settings():
    file = SourceFile("rates.csv", b"date,1Y,10Y\n2024-01-02,1.5,2.5\n2024-01-03,1.6,2.6\n")
    settings = MarketSettings(quotes="zero", unit="percent")
    assert len(read_market(settings, "2024-01-03", [file]).quotes) == 4
    np.testing.assert_allclose(read_market(settings, "2024-01-02", [file]).quotes["value"], [0.015, 0.025])

    unclear = SourceFile("rates.csv", b"date,1Y,10Y\n01/02/2024,1.5,2.5\n")
    for order, day in (("day-first", "2024-02-01"), ("month-first", "2024-01-02")):
        market = read_market(settings.model_copy(update={"date_order": order}), None, [unclear])
        assert market.quotes["date"].iloc[0] == pd.Timestamp(day)


def test_a_smith_wilson_fit_does_not_depend_on_the_others_in_its_batch():
    """Against each row fitted alone. The wild curves take many trials, and some have no fit."""
    rng = np.random.default_rng(0)
    tenors = np.array([1, 2, 5, 10, 20, 30])
    times = np.arange(1.0, 31)
    coupons = 0.04 + rng.normal(0, 0.04, (300, 1)) + rng.normal(0, 0.03, (300, 1)) * tenors / 30
    coupons[7, 2] = np.nan
    terms = (times, (times[:, None] <= tenors).astype(float), tenors - 1, 0.033, 0.0, 40.0)
    weights, alphas = fit_rows(coupons, *terms)
    alone = [fit_rows(row[None], *terms) for row in coupons]
    np.testing.assert_array_equal(weights, np.concatenate([fit[0] for fit in alone]))
    np.testing.assert_array_equal(alphas, np.concatenate([fit[1] for fit in alone]))
    assert 1 < np.isnan(alphas).sum() < 150


def test_of_two_processes_one_compiles_a_kernel_and_the_other_loads_it(tmp_path):
    (tmp_path / "double.py").write_text(
        "from curvecast._numeric import kernel\n\n@kernel\ndef double(x):\n    return 2 * x\n\n"
        "print('ready', flush=True)\ninput()\nprint(double(2), sum(double.stats.cache_hits.values()))\n"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    both = [subprocess.Popen([sys.executable, tmp_path / "double.py"], env=environment, **pipes) for _ in range(2)]
    assert [process.stdout.readline() for process in both] == ["ready\n"] * 2
    for process in both:
        print(file=process.stdin, flush=True)
    assert sorted(process.communicate()[0] for process in both) == ["4 0\n", "4 1\n"]
