"""What a position can be. Each kind is one class in one file, which checks its columns and values its rows."""

from curvecast.instruments._base import CashFlowInstrument, Fault, Instrument, PayoffInstrument
from curvecast.instruments._bond import Bond
from curvecast.instruments._cash import Cash
from curvecast.instruments._cash_flow import CashFlow
from curvecast.instruments._columns import FOLLOWS, HOLDING_CLASSES, with_all_columns
from curvecast.instruments._floater import Floater
from curvecast.instruments._fund import Fund
from curvecast.instruments._kept import KeptBecause, is_kept_derivative, kept_reasons
from curvecast.instruments._other_item import OtherItem
from curvecast.instruments._payments import Payments, fixed_payments, floating_payments
from curvecast.instruments._price_follower import PriceFollower
from curvecast.instruments._property import Property
from curvecast.instruments._ratings import rating_step
from curvecast.instruments._registry import (
    instrument_kinds,
    instruments_in,
    is_of_kind,
    kinds_in,
    price_names_in,
    takes_spread,
)
from curvecast.instruments._repayment import repayment_dates
from curvecast.instruments._share import Share
from curvecast.instruments._swap import Swap
from curvecast.instruments._terms import HELD_SINCE, MOMENT, Terms

__all__ = [
    "FOLLOWS",
    "HELD_SINCE",
    "HOLDING_CLASSES",
    "MOMENT",
    "Bond",
    "Cash",
    "CashFlow",
    "CashFlowInstrument",
    "Fault",
    "Floater",
    "Fund",
    "Instrument",
    "KeptBecause",
    "OtherItem",
    "Payments",
    "PayoffInstrument",
    "PriceFollower",
    "Property",
    "Share",
    "Swap",
    "Terms",
    "fixed_payments",
    "floating_payments",
    "instrument_kinds",
    "instruments_in",
    "is_kept_derivative",
    "is_of_kind",
    "kept_reasons",
    "kinds_in",
    "price_names_in",
    "rating_step",
    "repayment_dates",
    "takes_spread",
    "with_all_columns",
]
