"""Running text, such as a title or a footnote. It gives a unit or a currency only where it is worded as one."""

import re
from dataclasses import dataclass, field

from curvecast.sources.holdings._money_names import MONEY, currency_of
from curvecast.sources.holdings._wording import SCALE_WORD, scales_in, words_of
from curvecast.sources.layout import plain

_CLAUSE_END = re.compile(r"[;:()\[\]|\u2013\u2014]|,(?!\d)| - ")
_MONTH = "jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz]"
_DATE = re.compile(rf"(?i)\b(\d{{1,4}}[./-]\d\d?[./-]\d{{2,4}}|\d\d/\d\d|({_MONTH})\.? \d\d)\b")
_LIMIT = r"threshold|limit|materiality|min(?:imum)?|max(?:imum)?|\w*schwelle|\w*grenze|seuil|plafond"
_LABEL = re.compile(rf"(?i)\b({_LIMIT}|rounding|rundung|arrondi|units?|einheit|unité)\s*:")  # one with what follows
_EXCHANGE_RATE = re.compile(r"\b[A-Z]{3}/[A-Z]{3}\b|\b1 ?(?:[A-Z]{3}|[€$£]) ?= ?[\d.,]+ ?(?:[A-Z]{3}|[€$£])")
_NUMBER = r"(?:\d{1,3}(?: \d{1,3})*|a|one|einer?|une?)"
_UNIT = rf"(?:{MONEY} )?(?:1 )?(?:{SCALE_WORD}|[ktmb](?= {MONEY}\b))(?: (?:of |de? )?{MONEY})?|{MONEY} [ktmb]"
_ROUNDING = re.compile(
    r"\b(?:(?:rounded|rounding)(?: up| down| off)? to(?: the)?(?: nearest| next| full| whole)?|nearest|rounding"
    r"|(?:gerundet|rundung) auf(?: volle| ganze)?|auf(?: volle| ganze)?(?=.*gerundet)|rundung"
    rf"|arrondi\w* (?:aux?|a la|a)|arrondi) (?:{_UNIT})\b(?: \w*gerundet| pres| le plus proche)?"
)
_DENIAL = re.compile(
    r"\b(?:not|no|nicht|keine?|pas|non|rather than|instead of|statt|excluding|excl|without|ohne|hors|sans)"
    rf"(?: shown| stated| given| expressed)?(?: in| en| de)? (?:{_UNIT}|{MONEY})\b"
)
_SUM = re.compile(
    rf"\b(?:above|over|below|under|than|least|most|up to|between|exceeding|(?:{_LIMIT})(?: of| von| de)?|ue?ber|unter"
    r"|ab|bis(?: zu)?|als|mindestens|(?:superieur|inferieur)\w* a|jusqu a|(?:plus|moins|partir) de?"
    rf"|(?:of|from|to|and|von|de)(?! (?:{MONEY} )?(?:1|one|a|000) ))"  # "multiples of 1,000" may be a unit
    rf" (?:{MONEY} )?{_NUMBER} (?:{SCALE_WORD}|000|[ktmb])\b(?: (?:de? )?{MONEY}\b)?"
)
_BARE_SUM = re.compile(rf"\b(?<!\d )(?!1 |000 )\d{{1,3}}(?: \d{{1,3}})* (?:{SCALE_WORD})\b")
_CONVERTED = r"(?:converted|translated|umgerechnet|converti(?:e?s|e)?)"
_NOT_CONVERTED = re.compile(
    rf"\b(?:not|nicht|non|pas|to be|must be)(?: yet| been| encore)?(?: (?:in|nach) {MONEY})? {_CONVERTED}"
    rf"(?: (?:to|into|en) {MONEY})?\b"
)
_SOURCE = re.compile(
    rf"\b(?:from|aus|von|de|du|des|depuis(?: le)?|a partir d[eu]) {MONEY}(?: (?:and|und|et|or) {MONEY})*\b"
)
_TARGET = re.compile(rf"\b(?:to|into|in|nach|zu|en) (?:(?:{SCALE_WORD}|[ktmb]) (?:of |de? )?)?({MONEY})\b")
_AMOUNTS = r"amounts?|figures|values?|numbers|\w*betrage?|werte|angaben|zahlen|montants?|valeurs?|chiffres"
_HOLDINGS = (
    r"portfolios?|assets?|liabilit\w+|bonds?|book|holdings|positions?|cash|flows|swaps|equities|shares|denominated"
    r"|bestand|aktiva|passiva|anleihen|positionen|portefeuille|actifs?|passifs?|obligations"
)
_PLAIN_WORDS = re.compile(
    rf"\b(?:{_AMOUNTS}|{_HOLDINGS}|{MONEY}|\d+|all|alle|tous|les|are|is|sind|sont|units?|einheit|unite|scale|currency"
    r"|wahrung|devise|in|en|of|de?|stated|shown|expressed|exprimes|angegeben|rounded|gerundet|arrondis|as|at|per|zum"
    r"|au|unless|except|sofern|soweit|sauf|for|fur|pour|and|und|et|net|gross|nominal)\b"
)
_ALSO_A_NAME = re.compile(r"thousand|million|billion|tausend|mille|mill?|mia|mm|mn|md|tds")
_COUNT = re.compile(r"\b(number of|count|anzahl|stuckzahl|nombre d\w?)\b")
_COMMON_CODES = ("eur", "usd", "gbp", "chf", "jpy", "sek", "nok", "dkk")
_OTHER_UNIT = re.compile(rf"\b(?:{_AMOUNTS})(?: are| sind| sont)? (?:in|en) (\w+(?: \w+)?)$")


@dataclass
class Statement:
    """What a text says of the amounts. Scales are units of currency in one written unit."""

    scales: set[float] = field(default_factory=set)  # stated as the unit: "in thousands"
    unclear_scales: set[float] = field(default_factory=set)  # neither that, nor clearly something else
    other_scales: set[float] = field(default_factory=set)  # of rounding, a name, or a sum that might be a unit
    currencies: set[str] = field(default_factory=set)  # stated as that of the amounts: "in USD"
    mentioned_currencies: set[str] = field(default_factory=set)  # "USD bonds"
    name_currencies: set[str] = field(default_factory=set)  # "Sterling Life"
    unknown_unit: str = ""  # "Amounts in quetzales"


def read_statement(text: str) -> Statement:
    statement = Statement()
    text = _EXCHANGE_RATE.sub(" ", _DATE.sub(",", _LABEL.sub(r"\1 ", text)))
    clauses = _CLAUSE_END.split(re.sub("[<>≤≥]=?", " above ", text))
    for clause in clauses:
        words = words_of(clause)
        for rounding in _ROUNDING.findall(words):
            statement.other_scales |= scales_in(rounding)
            statement.mentioned_currencies |= _currencies_in(rounding)
        for amount in _SUM.findall(words):
            statement.mentioned_currencies |= _currencies_in(amount)
        words = without_asides(words)
        for amount in _BARE_SUM.findall(words):
            statement.other_scales |= scales_in(amount)
        words = " ".join(_BARE_SUM.sub(" ", words).split())
        _read_scales(words, clause, statement, counts_things=bool(_COUNT.search(plain(text))))
        _read_currencies(words, clause, statement)
        unit = _OTHER_UNIT.search(words)
        if unit and not _is_plain(unit[1].split()[0]) and not scales_in(unit[0]) and not _currencies_in(unit[0]):
            statement.unknown_unit = unit[1]
    return statement


def heading_without_asides(qualifier: str) -> str:
    """What a heading says of its own numbers: nothing, in `amount (rounded to the nearest thousand)`."""
    words = words_of(qualifier)
    kept = without_asides(words)
    return qualifier if kept == words else kept


def without_asides(words: str) -> str:
    """Plain words less those on rounding, a threshold, a denied unit, or the currency before a conversion."""
    words = _NOT_CONVERTED.sub(" ", words)
    for aside in (_ROUNDING, _DENIAL, _SUM):
        words = aside.sub(" ", words)
    if conversion := re.search(rf"\b{_CONVERTED}\b", words):
        words = _SOURCE.sub(" ", words)
        # German puts the verb last: "in EUR umgerechnet".
        targets = list(_TARGET.finditer(words))
        is_german = conversion[0] == "umgerechnet"
        if targets and (is_german or targets[-1].start() > conversion.start()):
            target = targets[-1]
            before = re.sub(rf"\b{MONEY}\b", " ", words[: target.start()])
            after = re.sub(rf"\b{MONEY}\b", " ", words[target.end() :])
            words = f"{before} in {target[0].split(maxsplit=1)[1]} {after}"
    return " ".join(words.split())


def _read_scales(words: str, clause: str, statement: Statement, counts_things: bool) -> None:
    for match in re.finditer(rf"\b(?:{_UNIT}|(?<=\b[ie]n )[ktmb]$)\b", words):
        unit = match[0]
        before = words[: match.start()].split()
        after = words[match.end() :].split()
        scales = scales_in(unit)
        is_introduced = bool(re.search(r"\b(in|en|units?( of)?|einheit|unite)$", " ".join(before)))
        ends_plainly = not after or _is_plain(after[0])
        stands_alone = _is_plain(" ".join(before + after))
        may_be_name = bool(_ALSO_A_NAME.fullmatch(unit) or re.match(r"(thousand|million|billion) ", unit))
        follows_number = bool(before and re.fullmatch(r"\d{1,3}", before[-1])) or bool(re.search(r"\b1 (?!000)", unit))
        has_currency = bool(_currencies_in(unit))
        is_of_amounts = has_currency or bool(re.search(rf"\b(?:{_AMOUNTS})\b", words))
        is_like_initials = len(unit) <= 4 and may_be_name and _is_capitalised(unit, clause)  # "Minneapolis, MN"
        if is_introduced:
            is_stated = ends_plainly or not may_be_name
        elif follows_number or is_like_initials or "multiples" in before:
            is_stated = False
        elif may_be_name:
            is_stated = stands_alone or (has_currency and ends_plainly)
        else:
            is_stated = stands_alone or has_currency or not after
        if may_be_name and not ends_plainly and _is_capitalised(after[0], clause) and not is_introduced:
            statement.other_scales |= scales
        elif is_stated and (is_of_amounts or not counts_things):
            statement.scales |= scales
        else:
            statement.unclear_scales |= scales


def _read_currencies(words: str, clause: str, statement: Statement) -> None:
    scale = rf"(?:{SCALE_WORD}|[ktmb])"
    stands_alone = _is_plain(re.sub(rf"\b{scale}\b", " ", words)) and not re.search(rf"\b(?:{_HOLDINGS})\b", words)
    has_sign = bool(re.search("[€$£¥₹₩₺₽₪]", clause))
    for match in re.finditer(rf"\b{MONEY}\b", words):
        word = match[0]
        before = words[: match.start()]
        after = words[match.end() :].split()
        is_introduced = re.search(rf"\b(?:in|en|currency|wahrung|devise) (?:{scale} (?:of |de? )?|\w+ )?$", before)
        is_code = word.upper() in clause or (word in _COMMON_CODES and word in plain(clause).split())
        is_unit = re.search(rf"\b{scale} (?:of |de? )?$", before) or (after and re.fullmatch(scale, after[0]))
        ends_plainly = not after or _is_plain(after[0])
        if stands_alone or ((is_introduced or is_unit) and (ends_plainly or is_code or has_sign)):
            statement.currencies.add(currency_of(word))
        elif is_code or has_sign or is_introduced or _is_plain(words) or (after and ends_plainly):
            statement.mentioned_currencies.add(currency_of(word))
        elif word not in ("try", "mad", "rub"):
            statement.name_currencies.add(currency_of(word))


def _currencies_in(words: str) -> set[str]:
    return set(map(currency_of, re.findall(rf"\b{MONEY}\b", words)))


def _is_plain(words: str) -> bool:
    """Whether all are words that statements of a unit are made of."""
    return not _PLAIN_WORDS.sub("", words).strip()


def _is_capitalised(word: str, clause: str) -> bool:
    return any(written[0].isupper() and plain(written) == word for written in re.findall(r"\w+", clause))
