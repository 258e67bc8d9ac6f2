from itertools import pairwise

import numpy as np
import pytest
from helpers import curve_frame, real_history

from curvecast.history import History
from curvecast.stress import decompose, jade
from curvecast.stress._jade import jade_of_each


def renamed(histories):
    """The dates on which a component is not the closest, with a positive sign, to last month's of its name."""
    dates = []
    scores = [decompose(history).scores for history in histories]
    for history, (before, now) in zip(histories[1:], pairwise(scores), strict=True):
        correlations = np.corrcoef(before.T, now[:-1].T)[:3, 3:]
        if (np.diag(correlations) < np.abs(correlations).max(axis=1)).any():
            dates.append(str(history.dates[-1]))
    return dates


@pytest.mark.parametrize("folder", ["zero-monthly", "svensson-daily"])
def test_bund_components_keep_their_names_in_june_2017(data, folder):
    monthly = real_history(data / "bundesbank" / folder).sampled("m")
    assert renamed([monthly.until(day) for day in ("2017-05-31", "2017-06-30", "2017-07-31")]) == []


def test_names_hold_where_the_data_hardly_decides_and_a_tenor_starts():
    """Gaussian factors have no independent directions, so the components turn from month to month."""
    frame = curve_frame(140, "ME", seed=4)
    frame.iloc[:130, -1] = np.nan
    histories = [History.from_frame(frame[:count]).until(frame.index[count - 1]) for count in range(120, 141)]
    assert renamed(histories) == []


def test_early_months_without_components_do_not_stop_later_ones():
    frame = curve_frame(90, "ME")
    frame.iloc[:40, 2:] = np.nan
    frame.iloc[:50] = 0 * frame.iloc[:50] + frame.iloc[50]
    scores = decompose(History.from_frame(frame)).scores
    np.testing.assert_allclose(np.cov(scores.T, bias=True), np.eye(3), atol=1e-8)


def test_samples_rotated_together_come_out_as_each_does_alone():
    rng = np.random.default_rng(0)
    samples = [rng.laplace(size=(count, 3)) @ rng.standard_normal((3, 3)) for count in (25, 60, 400)]
    np.testing.assert_allclose(jade_of_each(samples), [jade(sample) for sample in samples], rtol=1e-12)


@pytest.mark.parametrize("method", ["ica", "pca"])
def test_the_jump_across_a_hole_is_no_scenario(method):
    frame = curve_frame(100, "ME")
    frame = frame.drop(frame.index[50:62])
    jumped = frame.copy()
    jumped.iloc[50:] += 0.05
    calm, after_jump = (decompose(History.from_frame(rates), method).scenarios() for rates in (frame, jumped))
    np.testing.assert_allclose(after_jump, calm, atol=1e-8)
