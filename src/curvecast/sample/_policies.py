"""The sample insurer's savings policies, and a mortality table. Every figure is invented."""

import math
from functools import cache

from curvecast.sources import SourceFile

MODEL_POINTS_NAME = "sample-policies.csv"
MORTALITY_NAME = "sample-mortality.csv"

_HEADING = "id,product,count,age,term,account,guarantee,death_guarantee,guaranteed_rate,profit_share,fee,premium\n"
# Each generation was sold with the guarantee of its time. The old ones bite as rates fall, and the young ones lapse as
# rates rise.
_INSURERS = """\
sold 1995-1999 short,with-profit,1500,61,4,42000,,,3.5%,90%,0.4%,600
sold 1995-1999 long,with-profit,1700,54,11,33000,,,3.5%,90%,0.4%,600
sold 2000-2006 short,with-profit,2200,57,8,28000,,,2.75%,90%,0.4%,700
sold 2000-2006 long,with-profit,2800,48,17,22000,,,2.75%,90%,0.4%,700
sold 2007-2014 short,with-profit,2900,53,12,19000,,,2%,90%,0.5%,700
sold 2007-2014 long,with-profit,3600,43,22,14000,,,2%,90%,0.5%,700
sold 2015-2021 single,with-profit,1400,58,9,45000,,,0.9%,90%,0.6%,
sold 2015-2021 regular,with-profit,4200,40,25,8000,,,0.9%,90%,0.6%,900
sold 2022-2025 single,with-profit,1100,55,12,40000,,,0.25%,90%,0.6%,
sold 2022-2025 regular,with-profit,3000,38,25,3000,,,0.25%,90%,0.6%,1000
funds with money back,unit-linked,600,50,12,25000,20000,20000,,,1.2%,
"""
_TEMPLATE = """\
old guarantee,with-profit,300,56,9,30000,,,3%,90%,0.4%,600
middle guarantee,with-profit,500,48,17,18000,,,2%,90%,0.5%,700
new guarantee,with-profit,700,42,20,10000,,,0.5%,90%,0.6%,800
"""
_AGES = range(18, 111)


def insurer_policies() -> SourceFile:
    """Five generations of with-profit savings, and a small unit-linked line."""
    return SourceFile(MODEL_POINTS_NAME, (_HEADING + _INSURERS).encode())


def template_policies() -> SourceFile:
    """The model points that `curvecast init` writes."""
    return SourceFile("policies.csv", (_HEADING + _TEMPLATE).encode())


@cache
def invented_mortality() -> SourceFile:
    """Makeham's law with round parameters. It is no published table, and nobody outlives its last age."""
    rates = [1 - math.exp(-0.0003 - 0.00001 * 1.11**age) for age in _AGES[:-1]] + [1.0]
    rows = "".join(f"{age},{rate:.6f}\n" for age, rate in zip(_AGES, rates, strict=True))
    return SourceFile(MORTALITY_NAME, f"age,qx\n{rows}".encode())
