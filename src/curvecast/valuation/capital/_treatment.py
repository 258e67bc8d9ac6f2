"""Which of the standard formula's modules each position falls under, and as what."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats, Ints
from curvecast.instruments import (
    Instrument,
    KeptBecause,
    OtherItem,
    PayoffInstrument,
    PriceFollower,
    is_kept_derivative,
    is_of_kind,
    kept_reasons,
    takes_spread,
    with_all_columns,
)

DEBT_CLASSES = ("corporate", "eea-government", "other-government", "covered")
SHARE_CLASSES = ("type-1", "type-2", "strategic-1", "strategic-2", "infrastructure")
NAME_KINDS = ("ordinary", "covered", "property", "eea-government", "other-government")
_WORST_COVERED_STEP = 1  # a covered bond below it counts with its issuer's other debt


def is_linear(kind: type[Instrument]) -> bool:
    """Whether a kind's value is constant or in proportion to a price, so that a shock need not revalue it."""
    return issubclass(kind, PayoffInstrument) and kind.values in (PriceFollower.values, OtherItem.values)


@dataclass(frozen=True, eq=False)
class Treatment:
    """How the standard formula sees a portfolio. Arrays have an entry for each position."""

    portfolio: pd.DataFrame

    @cached_property
    def is_described(self) -> bool:
        """Whether any of the debt has a class or a rating. Without one, nothing can be said of credit risk.

        The class of a share says nothing of the bonds beside it, and counts only where no debt is held.
        """
        has_grade = (self._given_classes != "") | ~np.isnan(self.steps)
        is_debt = self.is_lent | self.is_kept_debt
        return bool((has_grade[is_debt] if is_debt.any() else has_grade).any())

    @cached_property
    def steps(self) -> Floats:
        """The credit quality step; NaN for an unrated position."""
        return np.asarray(self._columns["rating"], dtype=np.float64)

    @cached_property
    def given_durations(self) -> Floats:
        """Today's spread duration where the portfolio gives one above 0; otherwise NaN."""
        written = np.asarray(self._columns["duration"], dtype=np.float64)
        return np.where(written > 0, written, np.nan)

    @cached_property
    def is_lent(self) -> Flags:
        """Whether it is a bond, loan or deposit that is valued by its payments.

        A negative amount is a borrowing. Wider spreads do not make that smaller, so it is no hedge.
        """
        return takes_spread(self.portfolio) & self._is_long

    @cached_property
    def is_kept_debt(self) -> Flags:
        """Whether it is only kept at its market value, and the reason, its class or its rating says that it is debt."""
        is_rated = ~np.isnan(self.steps) & ~self._has_share_class
        is_plain_debt = np.asarray(kept_reasons(self._columns).isin(KeptBecause.OF_DEBT))
        return np.asarray(self._is_kept & (is_plain_debt | self._has_debt_class | is_rated))

    @cached_property
    def is_property(self) -> Flags:
        """Whether it follows the price of property."""
        return is_of_kind(self.portfolio, lambda kind: kind.follows_price and kind.risk == "property")

    @cached_property
    def is_equity(self) -> Flags:
        """Whether it follows any other price, or is kept at its value and falls under no other module."""
        follows_price = is_of_kind(self.portfolio, lambda kind: kind.follows_price)
        return (follows_price & ~self.is_property) | (self._is_kept & ~self.is_kept_debt)

    @cached_property
    def is_invested(self) -> Flags:
        """Whether it counts in the assets that concentration is measured against (article 184).

        Cash at bank, derivatives and receivables belong to the counterparty module, and do not.
        """
        is_held_outright = is_of_kind(self.portfolio, is_linear) & self._is_long
        return self.is_lent | (is_held_outright & (self.is_equity | self.is_property | self.is_kept_debt))

    @cached_property
    def classes(self) -> np.ndarray:
        """The class that it is charged as: debt by default as corporate, equity as type 2. Empty for the others."""
        as_debt = np.where(self._has_debt_class, self._given_classes, "corporate")
        as_equity = np.where(self.is_equity, self.equity_classes, "")
        return np.where(self.is_lent | self.is_kept_debt, as_debt, as_equity)

    @cached_property
    def equity_classes(self) -> np.ndarray:
        """The class of shares whose fall it is valued under; empty where no such fall can move it.

        An option without a class takes that of the shares which follow its price, if they all have the same.
        """
        classes = np.where(self._has_share_class, self._given_classes, "type-2")
        is_option = is_of_kind(self.portfolio, lambda kind: issubclass(kind, PayoffInstrument) and not is_linear(kind))
        may_inherit = is_option & self.is_equity & ~self._has_share_class
        if may_inherit.any():
            prices = Instrument.price_names(self.portfolio).to_numpy()
            for price in set(prices[may_inherit]) - {""}:
                of_shares = set(classes[(prices == price) & self.is_equity & ~is_option])
                if len(of_shares) == 1:
                    classes[(prices == price) & may_inherit] = of_shares.pop()
        return np.where(self.is_equity | is_option, classes, "")

    @cached_property
    def name_kinds(self) -> Ints:
        """The place in `NAME_KINDS` of the kind of name that it is an exposure to."""
        is_of = {
            "covered": (self.classes == "covered") & (self.steps <= _WORST_COVERED_STEP),
            "property": self.is_property,
            "eea-government": self.classes == "eea-government",
            "other-government": self.classes == "other-government",
        }
        places = [NAME_KINDS.index(kind) for kind in is_of]
        return np.select(list(is_of.values()), places, NAME_KINDS.index("ordinary"))

    @cached_property
    def ids(self) -> np.ndarray:
        """What the portfolio calls it."""
        return np.asarray(self._columns["id"], dtype=object)

    @cached_property
    def issuers(self) -> np.ndarray:
        """Its issuer, or else its id. A building goes by its id, whoever owns or lets it (article 187)."""
        issuers = self._columns["issuer"]
        return np.asarray(issuers.where((issuers != "") & ~self.is_property, self._columns["id"]), dtype=object)

    @cached_property
    def name_keys(self) -> np.ndarray:
        """Equal for the exposures to one name: the same kind of name and issuer, in capitals or not."""
        pairs = zip(self.name_kinds.tolist(), self.issuers, strict=True)
        return np.array([f"{kind} {str(issuer).strip().casefold()}" for kind, issuer in pairs], dtype=object)

    @cached_property
    def names(self) -> Ints:
        """The number of its name, counted in the order of the portfolio."""
        return np.asarray(pd.factorize(self.name_keys)[0], dtype=np.int64)

    @cached_property
    def _columns(self) -> pd.DataFrame:
        return with_all_columns(self.portfolio)

    @cached_property
    def _given_classes(self) -> np.ndarray:
        return np.asarray(self._columns["class"], dtype=object)

    @cached_property
    def _has_debt_class(self) -> Flags:
        return np.asarray(self._columns["class"].isin(DEBT_CLASSES))

    @cached_property
    def _has_share_class(self) -> Flags:
        return np.asarray(self._columns["class"].isin(SHARE_CLASSES))

    @cached_property
    def _is_long(self) -> Flags:
        return np.asarray((self.portfolio["side"] == "asset") & (self.portfolio["amount"] > 0))

    @cached_property
    def _is_kept(self) -> Flags:
        """Whether it is an investment that is kept at its value. A derivative's value, or a leg's, is none."""
        is_unmodelled = kept_reasons(self._columns) != ""
        return np.asarray(is_unmodelled & self._is_long & ~is_kept_derivative(self._columns))
