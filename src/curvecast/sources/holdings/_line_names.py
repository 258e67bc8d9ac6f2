"""What the name of a line of cash flows says: which way its money goes, and whether it restates other lines."""

import re
from collections.abc import Sequence
from enum import Enum, auto

from curvecast.sources.holdings._layouts import TOTAL
from curvecast.sources.holdings._wording import words_of
from curvecast.sources.layout import plain

_SUM_INSURED = r"sums? (assured|insured|at risk)|versicherungssummen?"
_NO_PAYMENT = re.compile(
    r"\b(discount\w*|\w*diskont\w*|\w*abzins\w*|actualis\w+|df|n?pv|present values?|barwerte?|valeur actuelle|cumul\w+"
    r"|kumul\w+|(?<!fixed )(?<!floating )rates?|yields?|zins(satz|kurve)?|taux|spot|factors?|faktor|facteur|percent"
    r"|probabilit\w+|survival|qx|age|alter|count|number of|anzahl|nombre|no of|in force|duration|reserves?"
    rf"|(opening|closing) balance|\w*deckungsrue?ckstellung|risk margin|{_SUM_INSURED})\b"
    r"|^(no|nr|n|row|index|id|policies|lives)$"
)
_SUM = re.compile(rf"{TOTAL.pattern}|\b(net|netto\w*|nets|saldo|solde|gap|surplus|difference|mismatch)\b")
_NO_SUM = re.compile(rf"\b(lump sums?|{_SUM_INSURED})\b")
_NET_OF_COSTS = re.compile(r"(?P<gross>.+) net of (?P<costs>commission|tax|charge|expense|cost|fee)\w*")
_BREAKDOWN = re.compile(r"\b(of which|o w|thereof|whereof|davon|darunter|dont)\b")
_BASE = r"(base|baseline|central|best estimate) (case|scenario)|basis ?szenario|scenario (central|de base)"
_BASE_CASE = re.compile(rf"\b({_BASE})\b|^base(line)?\b")
_BEST_ESTIMATE = re.compile(r"bel|best estimates?( liabilit\w+)?|technical provisions")
_ALTERNATIVE = re.compile(
    r"\b(scenarios?|szenari\w+|stress\w*|shock\w*|schock\w*|choc|sensitivit\w+|up|down|prior|previous|prudent|adverse"
    r"|(worst|best) case|pessimistic|optimistic|real (cash|terms)|deflated)\b"
)
_NO_ALTERNATIVE = re.compile(rf"\b((paid|top|step|start) up|draw down|{_BASE})\b")

_INFLOWS = r"in ?flows?|receipts|einzahlungen|einnahmen|encaissements|recettes"
_PREMIUMS = r"premiums?|contributions?|\w*prae?mien?|\w*beitrae?ge?|primes?|cotisations?"
_INCOMING = re.compile(
    rf"\b({_INFLOWS}|{_PREMIUMS}|recover(y|ies|ables?)|received|considerations|salvage|subrogation"
    r"|(fee|other) income|reinsur\w+( s)? share)\b"
)
_ONLY_INCOMING = re.compile(rf"((cash|future|expected|gross) )*({_INFLOWS}|{_PREMIUMS}|premium income|recoveries)")
_MAY_COME_IN = re.compile(
    r"\b(reinsur\w+|ceded|retroce\w+|\w*rue?ckversicher\w+|reassur\w+|income|revenues?|receivables?|ertrae?ge)\b"
)
_OUTGOING = re.compile(
    r"\b(benefits?|claims|expenses|outgo|out ?flows?|auszahlungen|\w*leistungen|kosten|prestations|sinistres|frais)\b"
)
_SAID_TO_GO_OUT = re.compile(r"\b(outgo|out ?flows?|auszahlungen)\b")
_INFLOW = re.compile(rf"\b({_INFLOWS})\b")
_PAID_ON_PREMIUMS = re.compile(r"\b(return|refunds?|waiver|tax(es)?|provisions?)\b")
_CEDED_PREMIUMS = re.compile(r"\b((reinsurance|ceded) premiums?|premiums? ceded)\b")
_NO_DIRECTION = re.compile(  # products, and what an amount is stated before or after
    r"\b((single|regular|annual|level) premium (?!income)(?=\w)|defined contribution|income (protection|annuit\w+)"
    r"|(disability|retirement|family) income|(accepted|assumed|inwards?) reinsurance|reinsurance (accepted|assumed)"
    r"|((net|gross) of|before|after) \w+)"
)
_OF_ASSETS = re.compile(r"\b((investment|interest|dividend) (income|returns?)|kapitalertrae?ge|produits financiers)\b")


class Direction(Enum):
    """Which way the money of a line among the liabilities goes."""

    IN = auto()
    OUT = auto()
    UNCLEAR = auto()  # its words speak of both ways, or may mean either
    UNSTATED = auto()  # as for `Life`


def direction_of(name: str) -> Direction:
    words = _NO_DIRECTION.sub(" ", plain(name))
    is_paid_out = _PAID_ON_PREMIUMS.search(words) or _CEDED_PREMIUMS.search(words)
    if is_paid_out and not _INFLOW.search(words):
        return Direction.OUT if _OUTGOING.search(words) else Direction.UNSTATED
    if _INCOMING.search(words):
        return Direction.UNCLEAR if _OUTGOING.search(words) else Direction.IN
    if _MAY_COME_IN.search(words) and not _SAID_TO_GO_OUT.search(words):
        return Direction.UNCLEAR
    return Direction.OUT if _OUTGOING.search(words) else Direction.UNSTATED


def names_only_income(title: str) -> bool:
    """Whether a title is little more than `Inflows` or `Premiums`."""
    return bool(_ONLY_INCOMING.fullmatch(plain(title.partition("(")[0])))


def is_earned_by_assets(name: str) -> bool:
    return bool(_OF_ASSETS.search(plain(name)))


def is_no_payment(name: str) -> bool:
    """Such as a discount factor, a reserve or a count."""
    return bool(_NO_PAYMENT.search(words_of(name)))


def begins_with_no_payment(name: str) -> bool:
    """As `Sum assured` does. A row's name may also describe policies, as in `Guaranteed rate` or `Age 65`."""
    return bool(_NO_PAYMENT.match(words_of(name))) and not any(map(str.isdigit, name))


def is_sum(name: str, beside: Sequence[str] = ()) -> bool:
    """Whether it names a total or a balance.

    `Premiums net of commission` is a line of its own, unless the gross premiums or the commission stand `beside` it.
    """
    words = _NO_SUM.sub(" ", plain(name))
    net = _NET_OF_COSTS.match(words)
    if net and direction_of(net["gross"]) is Direction.IN and not _SUM.search(net["gross"]):
        others = [plain(other) for other in beside if other != name]
        return any(net["gross"] in other or net["costs"] in other for other in others)
    return bool(_SUM.search(words))


def is_breakdown(name: str) -> bool:
    """Such as `of which guaranteed`."""
    return bool(_BREAKDOWN.search(plain(name)))


def is_alternative(name: str) -> bool:
    """Whether it names another scenario or basis than the best estimate."""
    return bool(_ALTERNATIVE.search(_NO_ALTERNATIVE.sub(" ", plain(name))))


def is_base_case(name: str) -> bool:
    return bool(_BASE_CASE.search(plain(name)))


def is_best_estimate(name: str) -> bool:
    """Whether it names the liabilities as a whole, or their value."""
    return bool(_BEST_ESTIMATE.fullmatch(plain(name.partition("(")[0])))
