"""The standard formula's result: each module's charge, and where it comes from."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from curvecast._numeric import Flags, Floats

COMPUTED = "computed"
GIVEN = "given"
MISSING = "missing"

# The risks whose lack makes a ratio too high, as a sentence names them.
RISK_TITLES = {
    "interest": "interest rates",
    "spread": "spread",
    "equity": "equity",
    "property": "property",
    "currency": "currency",
    "concentration": "concentration",
    "default": "default",
    "life": "underwriting",
    "operational": "operational",
}


@dataclass(frozen=True, eq=False)
class Capital:
    """The capital requirement, module by module. Amounts are in the home currency, and all have one shape.

    The modules are interest, spread, equity, property, currency, concentration, market, default, life, bscr,
    operational, absorption, scr and mcr. Where they are given there are also health, non_life and other_risks, and
    absorption's two parts, by_provisions and deferred_tax.

    Attributes:
        charges: By module, the charge that counts. It is zero if it is missing, and absorption is negative.
        computed: By module, what the holdings and volumes give, also where a typed charge wins.
        sources: By module, "computed", "given" or "missing".
        up_binds: Whether the shock up to interest rates is the one that counts.
        net: By module up to the BSCR, the charge when future bonuses react. Empty if they cannot.
    """

    charges: Mapping[str, Floats]
    computed: Mapping[str, Floats]
    sources: Mapping[str, str]
    up_binds: Flags
    net: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def net_charges(self) -> Mapping[str, Floats]:
        """By module up to the BSCR, the charge after whatever bonuses absorb of it."""
        return self.net or self.charges

    @property
    def scr(self) -> Floats:
        """The solvency capital requirement."""
        return self.charges["scr"]

    @property
    def mcr(self) -> Floats:
        """The minimum capital requirement; zero if it is neither given nor can be computed."""
        return self.charges["mcr"]

    @property
    def lacking(self) -> list[str]:
        """The risks that the requirement holds nothing for. Health or non-life risk may stand in place of life."""
        has_underwriting = "health" in self.charges or "non_life" in self.charges
        return [
            name for name in RISK_TITLES if self.sources[name] == MISSING and not (name == "life" and has_underwriting)
        ]
