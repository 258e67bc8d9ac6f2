"""The codes, signs and names of currencies, in English, German and French. Patterns are for plain words."""

CODES = (
    "eur|usd|gbp|chf|jpy|sek|nok|dkk|isk|pln|czk|huf|ron|bgn|cad|aud|nzd|cny|hkd|sgd|krw|inr|brl|mxn|zar|twd|thb|myr"
)
# These are not looked for inside words such as TEUR, where `mils` would be millions of shekels.
_RARE_CODES = "aed|mad|sar|qar|ils|try|rub|uah|rsd|hrk|idr|php|vnd|egp|ngn|clp|tnd|xof|xaf"
ANY_DOLLAR = "$"  # the sign alone does not say which
FAMILIES = {  # the names that several currencies share
    ANY_DOLLAR: frozenset({"USD", "CAD", "AUD", "NZD", "HKD", "SGD", "TWD", "MXN"}),
    "crowns": frozenset({"SEK", "NOK", "DKK", "ISK", "CZK"}),
    "dirhams": frozenset({"AED", "MAD"}),
    "dinars": frozenset({"RSD", "TND", "DZD", "KWD", "BHD", "JOD"}),
    "pesos": frozenset({"MXN", "CLP", "COP", "ARS", "PHP"}),
    "riyals": frozenset({"SAR", "QAR", "OMR"}),
    "rupees": frozenset({"INR", "PKR", "LKR", "MUR"}),
}
MONEY = rf"(?:{CODES}|{_RARE_CODES}|dollars?|crowns|dirhams|dinars|pesos|riyals|rupees)"
SYMBOLS = {
    r"US ?\$|U\$": "USD",
    r"\bCA?\$": "CAD",
    r"\bAU?\$": "AUD",
    r"\bHK\$": "HKD",
    r"\bNZ\$": "NZD",
    r"\bS\$": "SGD",
    r"\bR\$": "BRL",
    r"\$": "dollar",
    "€": "EUR",
    "£": "GBP",
    "[¥￥]": "JPY",
    "₹": "INR",
    "₩": "KRW",
    "₺": "TRY",
    "₽": "RUB",
    "₪": "ILS",
    r"\bKč": "CZK",
}


def _of_country(country: str, name: str) -> str:
    """As in `Swedish kronor` and `couronnes suédoises`."""
    return rf"(?:{country})\w* {name}|{name} (?:{country})\w*"


NAMES = {  # replaced in this order, so a country goes before the bare name
    "euros?": "eur",
    "(us|u s|united states) dollars?|dollars? us": "usd",
    _of_country("americ|amerik", "dollars?"): "usd",
    _of_country("canad|kanad", "dollars?"): "cad",
    _of_country("austral", "dollars?"): "aud",
    _of_country("new zealand|neuseel|neo zeland", "dollars?"): "nzd",
    _of_country("hong ?kong", "dollars?"): "hkd",
    _of_country("singap", "dollars?"): "sgd",
    "(british |britischen? )?((pounds? |livres? |pfund )?sterling|pounds?|pfund)|(?<=en )livres": "gbp",
    _of_country("cfa", "francs?"): "xof",
    "(swiss |schweizer )?(francs?|franken)( suisses?)?|sfr": "chf",
    "(japan\\w+ )?yens?( japonais)?": "jpy",
    "kron(a|e|en|er|or|ur)|korun[ay]?|couronnes?|kr": "crowns",
    _of_country("swed|schwed|sued", "crowns"): "sek",
    _of_country("norw|norv", "crowns"): "nok",
    _of_country("danis|danois|daenis", "crowns"): "dkk",
    _of_country("iceland|island", "crowns"): "isk",
    _of_country("czech|tschech|tcheq", "crowns"): "czk",
    "(pol[ni]\\w+ )?z[lł]ot(ys?|ych|ies)( polonais)?|zł": "pln",
    "(hungarian |ungarischen? )?forints?": "huf",
    "lei|leu": "ron",
    "leva?|lewa": "bgn",
    "(chinese )?(yuans?|renminbi)|rmb": "cny",
    "korean\\w* won|(?<=[ie]n )wons?": "krw",
    "reais|bra[sz]ilian\\w* real": "brl",
    "south african rand|(?<=[ie]n )rands?": "zar",
    "(turkish |turkischen? )?liras?": "try",
    "ro?ubles?|rubeln?": "rub",
    "sc?hekels?": "ils",
    "hryvnias?": "uah",
    "baht": "thb",
    "ringgits?": "myr",
    "rupiahs?": "idr",
    "nairas?": "ngn",
    "dirham": "dirhams",
    "dinar": "dinars",
    "peso": "pesos",
    "riy?als?": "riyals",
    "rupee|rupien?|roupies?": "rupees",
}


def currency_of(word: str) -> str:
    """The code, or the key in `FAMILIES`, of a word that matches `MONEY`."""
    if word.startswith("dollar"):
        return ANY_DOLLAR
    return word if word in FAMILIES else word.upper()


def may_be(named: str, code: str) -> bool:
    """Whether a code, or a name that several currencies share, can mean the currency `code`."""
    return named == code or code in FAMILIES.get(named, ())
