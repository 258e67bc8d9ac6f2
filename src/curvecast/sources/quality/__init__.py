"""Faults in series that were read correctly: padded holidays, dead values, gaps, jumps and old quotes."""

from curvecast.sources.quality._checks import check_age, check_quality
from curvecast.sources.quality._padding import drop_padding

__all__ = ["check_age", "check_quality", "drop_padding"]
