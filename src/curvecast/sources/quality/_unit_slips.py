"""Rates that are a hundred times too large or too small, as when percent and basis points are mixed."""

from collections.abc import Sequence
from enum import Enum

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.findings import Finding
from curvecast.sources.meaning import RateSeries


class _Slip(Enum):
    TOO_LARGE = "100 times"
    TOO_SMALL = "a hundredth of"


def unit_slip(item: RateSeries, all_series: Sequence[RateSeries]) -> Finding | None:
    """An error if some of a rate's values are in another unit than the rest, or all in another than its neighbours."""
    return _slip_over_time(item) or _slip_across_tenors(item, all_series)


def _slip_over_time(item: RateSeries) -> Finding | None:
    before = item.values[:-1]
    after = item.values[1:]
    steps = _is_hundredfold(before, after).astype(int) - _is_hundredfold(after, before)
    if not steps.any():
        return None
    scale = np.append(0, steps.cumsum())  # in powers of a hundred, against the first value
    # Two values have no majority, so the larger is blamed.
    is_largest = np.abs(item.values) == np.abs(item.values).max()
    is_odd = scale != np.median(scale).round() if len(item) > 2 else is_largest
    first = int(is_odd.argmax())
    slip = _Slip.TOO_LARGE if scale[first] > scale[~is_odd].mean() else _Slip.TOO_SMALL
    others = is_odd.sum() - 1
    extent = f", as are {others} more up to {item.dates[is_odd][-1]}" if others > 0 else ""
    return _finding(item, first, slip, extent)


def _is_hundredfold(small: Floats, large: Floats) -> Flags:
    """Whether each of `large` is about 100 times `small`. The further apart they are, the less exact it need be."""
    distance = np.abs(large - small)
    is_closely_so = (distance > 0.005) & (np.abs(large - 100 * small) < 0.08 * np.abs(large))
    is_far_larger = (distance > 0.04) & (np.abs(large) > 30 * np.abs(small))
    fits_once_divided = np.abs(large / 100 - small) < np.maximum(np.abs(small) / 2, 0.005)
    return np.asarray(is_closely_so | (is_far_larger & fits_once_divided))


def _slip_across_tenors(item: RateSeries, all_series: Sequence[RateSeries]) -> Finding | None:
    """A whole series, or a point of one curve, against the two nearest tenors. Both must show the same slip."""
    if not _is_curve_level(item):
        return None
    curve = item.meaning.curve
    peers = [other for other in all_series if other is not item and other.meaning.curve == curve]
    peers = [other for other in peers if _is_curve_level(other)]
    if len(peers) < 2:
        return None
    tenor = item.meaning.tenor or 1.0
    peers.sort(key=lambda other: abs(np.log((other.meaning.tenor or 1.0) / tenor)))
    slip = _slip_against(item, peers[0])
    if slip is None or slip != _slip_against(item, peers[1]):
        return None
    return _finding(item, 0, slip, ", as is the whole series" if len(item) > 1 else "")


def _is_curve_level(item: RateSeries) -> bool:
    """Whether it is a rate of a curve. A basis is rightly far smaller than the rates beside it."""
    return item.is_rate and item.meaning.curve != "" and item.meaning.quote != "basis"


def _slip_against(item: RateSeries, peer: RateSeries) -> _Slip | None:
    """Judged by the two series' medians over the dates that they share."""
    # As numbers, the NaT of two undated series match too.
    _, own_positions, peer_positions = np.intersect1d(
        item.known.astype(np.int64), peer.known.astype(np.int64), assume_unique=True, return_indices=True
    )
    if not len(own_positions):
        return None
    own_level = np.median(item.values[own_positions])
    peer_level = np.median(peer.values[peer_positions])
    if peer_level == 0:
        return None
    ratio = own_level / peer_level
    if ratio > 50 and abs(own_level) > 0.15:
        return _Slip.TOO_LARGE
    if 1 / 150 < ratio < 1 / 70 and abs(peer_level) > 0.01:
        return _Slip.TOO_SMALL
    return None


def _finding(item: RateSeries, position: int, slip: _Slip, extent: str) -> Finding:
    written = item.written(position)
    mended = written / 100 if slip is _Slip.TOO_LARGE else written * 100
    message = (
        f"{written:g}{item.on_date(position, 'on')} is about {slip.value} its neighbours{extent}. "
        f"If its unit slipped, write {mended:.6g}."
    )
    return Finding("error", "unit slip", item.at(position), message)
