import logging

import numpy as np
import pandas as pd
import pytest
from helpers import TENORS, curve_frame

from curvecast._parallel import in_process
from curvecast.backtest import rolling_forecasts
from curvecast.history import History, RiskFactor
from curvecast.models import create_model
from curvecast.schemas import BacktestSettings
from curvecast.store import FileCache

FRAME = curve_frame(130, "ME")
FRAME.iloc[:70, -1] = np.nan


def computed(frame, cache, name="ewma-fhs", **settings):
    """The origins that were computed. The forecasts must equal fresh ones."""
    origins = set()

    def counting(function, shared, blocks):
        origins.update(origin for block in blocks for origin in block.origins)
        return in_process(function, shared, blocks)

    arguments = History.from_frame(frame), create_model(name, **settings), ["1m", "6m"], BacktestSettings(paths=100), 0
    (cached, noted), (fresh, findings) = rolling_forecasts(*arguments, counting, cache), rolling_forecasts(*arguments)
    pd.testing.assert_frame_equal(cached, fresh, check_exact=True)
    assert noted == findings
    return sorted(origins)


@pytest.mark.parametrize("name", ["ewma-fhs", "recommended", "dns-rvfl"])
def test_only_new_windows_and_those_that_saw_a_revision_are_computed(tmp_path, name):
    cache = FileCache(str(tmp_path))
    assert computed(FRAME[:-1], cache, name) == list(range(59, 128))
    assert computed(FRAME[:-1], cache, name) == []
    assert computed(FRAME, cache, name) == [123, 128]  # the origins whose outcome has arrived
    revised = FRAME.copy()
    revised.iloc[120, 2] += 1e-4
    assert computed(revised, cache, name) == list(range(114, 129))


def test_other_settings_and_other_code_share_nothing(tmp_path, monkeypatch):
    cache = FileCache(str(tmp_path))
    everything = computed(FRAME, cache)
    assert computed(FRAME, cache, decay=0.9) == everything
    monkeypatch.setattr("curvecast.backtest._reuse.code_version", lambda: "later")
    assert computed(FRAME, cache) == everything


def test_a_models_failures_are_kept_too(tmp_path):
    cache, frame = FileCache(str(tmp_path)), FRAME.iloc[:70, :2]
    assert computed(frame, cache, "dns-ar") and not computed(frame, cache, "dns-ar")


def test_a_corrupt_entry_is_named_and_computed_again(tmp_path, monkeypatch):
    said = []
    monkeypatch.setattr(logging.getLogger("curvecast.progress"), "warning", lambda *words: said.append(words[0]))
    cache = FileCache(str(tmp_path))
    everything = computed(FRAME, cache)
    (entry,) = tmp_path.iterdir()
    content = bytearray(entry.read_bytes())
    content[500] ^= 1
    entry.write_bytes(content)
    assert computed(FRAME, cache) == everything and "is damaged" in said[0]
    assert computed(FRAME, cache) == []


def test_another_discount_curve_shares_nothing(tmp_path):
    frame = pd.concat([curve_frame(64, "ME"), curve_frame(64, "ME", seed=1)], axis=1)
    series = [RiskFactor(f"{curve} {tenor}", "rate", curve, tenor) for curve in ("ois", "ibor") for tenor in TENORS]
    cache, model = FileCache(str(tmp_path)), create_model("hjm")
    rolling_forecasts(History.from_frame(frame, series, discount="ois"), model, ["1m"], cache=cache)
    on_ibor = History.from_frame(frame, series, discount="ibor")
    fresh = rolling_forecasts(on_ibor, model, ["1m"])[0]
    assert len(fresh)
    pd.testing.assert_frame_equal(rolling_forecasts(on_ibor, model, ["1m"], cache=cache)[0], fresh)
