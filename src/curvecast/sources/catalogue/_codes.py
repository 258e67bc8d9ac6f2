"""The series codes of central banks, FRED and Datastream, and the look-up of any code."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from curvecast.errors import InputError
from curvecast.schemas import parse_tenor
from curvecast.sources._currency_pair import CurrencyPair
from curvecast.sources.catalogue._meaning import Meaning
from curvecast.sources.catalogue._vendors import vendor_meaning

TREASURY = Meaning("par", compounding="semiannual", curve="treasury", currency="USD", unit="percent", provider="fred")
_BILL = replace(TREASURY, quote="bill", compounding="discount", day_count="act/360")
_USD_SWAP = replace(TREASURY, quote="swap", curve="usd-swap")
_USD_DEPOSIT = replace(_USD_SWAP, quote="deposit", compounding="simple", day_count="act/360")
BUND = Meaning("zero", compounding="annual", curve="bund", currency="EUR", unit="percent", provider="bundesbank")
_ECB = Meaning("zero", compounding="continuous", curve="ecb-aaa", currency="EUR", unit="percent", provider="ecb")
FED_FITTED = replace(TREASURY, quote="zero", compounding="continuous", curve="treasury-fitted")
_CANADA = Meaning("zero", curve="cad-government", currency="CAD", unit="decimal", provider="bank of canada")
_EUR_SWAP = Meaning(
    "swap", compounding="annual", curve="eur-swap", currency="EUR", unit="percent", provider="datastream"
)
_EURIBOR = replace(_EUR_SWAP, quote="deposit", compounding="simple", day_count="act/360")
_GOVERNMENTS = {"US": ("USD", "semiannual"), "BD": ("EUR", "annual"), "UK": ("GBP", "semiannual")}
_PARAMETERS = {"B0": "beta0", "B1": "beta1", "B2": "beta2", "B3": "beta3", "T1": "tau1", "T2": "tau2"}
_FRED_SPREAD = Meaning("spread", unit="percent", provider="fred")
_FRED_CURRENCIES = {
    "US": "USD", "EU": "EUR", "UK": "GBP", "JP": "JPY", "SZ": "CHF", "CA": "CAD", "AL": "AUD", "NZ": "NZD",
    "SD": "SEK", "NO": "NOK", "DN": "DKK", "CH": "CNY", "HK": "HKD", "SI": "SGD", "KO": "KRW", "TA": "TWD",
    "TH": "THB", "IN": "INR", "MA": "MYR", "MX": "MXN", "BZ": "BRL", "SF": "ZAR", "SL": "LKR", "VZ": "VES",
}  # fmt: skip


def _at(meaning: Meaning, tenor: str, **changes: Any) -> Meaning:
    """The meaning at a tenor such as `3M`, or `10` for years."""
    return replace(meaning, tenor=parse_tenor(tenor), **changes)


def svensson(meaning: Meaning, parameter: str) -> Meaning:
    """The meaning of one Svensson parameter of a curve. The betas are in percent, and the taus in years."""
    return replace(meaning, quote="svensson", parameter=parameter, unit="none" if "tau" in parameter else "percent")


def exchange_rate(base: str, quote: str, provider: str = "") -> Meaning:
    """The meaning of the price of one unit of `base` in `quote`."""
    return Meaning("exchange", provider=provider, pair=CurrencyPair(base, quote))


def _fred_exchange_rate(match: re.Match[str]) -> Meaning:
    """FRED names the quote's country first: DEXJPUS is yen for a dollar."""
    return exchange_rate(_FRED_CURRENCIES[match[2]], _FRED_CURRENCIES[match[1]], "fred")


def _government(match: re.Match[str]) -> Meaning:
    """Datastream's benchmark yields. The match holds the country and the years."""
    currency, compounding = _GOVERNMENTS[match[1]]
    curve = f"{currency.lower()}-government"
    return _at(_EUR_SWAP, match[2], quote="par", compounding=compounding, curve=curve, currency=currency)


def _euro_deposit(match: re.Match[str]) -> Meaning:
    """Datastream's eurocurrency deposits. The match holds the currency and the tenor."""
    day_count = "years" if match[1] == "GBP" else "act/360"
    return _at(_EURIBOR, match[2], curve=f"{match[1].lower()}-swap", currency=match[1], day_count=day_count)


def _euro_ois(match: re.Match[str]) -> Meaning:
    return _at(_EUR_SWAP, match[1], curve="eur-ois", day_count="act/360")


def _ecb(match: re.Match[str]) -> Meaning:
    """The ECB's curves. The match holds the issuers, and then either kind, years and months or a parameter."""
    base = replace(_ECB, curve="ecb-aaa" if match[1] == "A" else "ecb-all")
    if match[5]:
        return svensson(base, match[5].lower())
    years = int(match[3] or 0) + int(match[4] or 0) / 12
    # The ECB's par yields pay a continuous coupon, which no instrument here does.
    if match[2] == "PY":
        return _at(base, repr(years), quote="par", curve="")
    if match[2] == "IF":
        return _at(base, repr(years), quote="forward", curve="")
    return _at(base, repr(years))


def _bundesbank_tenor(code: str) -> str:
    return "0.5" if code == "005X" else code[:2]


_BBSIS = r"(?:BBSIS\.)?[DM]\.I\.{}\.EUR\.S1311\.B\.A604\.{}\.R\.A\.A\._Z\._Z\.A"
_RULES: dict[str, Callable[[re.Match[str]], Meaning]] = {
    # FRED, the Federal Reserve, the US Treasury and the Bank of Canada
    r"[DW]?GS(\d+)(MO?)?": lambda m: _at(TREASURY, m[1] + ("M" if m[2] else "")),
    r"RIFLGFC([MY])(\d\d)_N\.\w+": lambda m: _at(TREASURY, m[2] + m[1]),
    r"BC_(\d+)([MY])(?:ONTH|EAR)": lambda m: _at(TREASURY, m[1] + m[2]),
    r"[DW]?TB(3|6)(?:MS)?": lambda m: _at(_BILL, m[1] + "M"),
    r"[DW]?TB(4W|1Y)[KR]": lambda m: _at(_BILL, m[1]),
    r"[DWM]SWP(\d+)": lambda m: _at(_USD_SWAP, m[1]),
    r"RIFLDIY(\d\d)_N\.\w+": lambda m: _at(_USD_SWAP, m[1]),
    r"[DWM]ED(1|3|6)": lambda m: _at(_USD_DEPOSIT, m[1] + "M"),
    r"RILSPDEPM(\d\d)_N\.\w+": lambda m: _at(_USD_DEPOSIT, m[1] + "M"),
    r"DFF|FEDFUNDS|EFFR|SOFR|RIFSPFF_N\.\w+": lambda m: _at(_USD_DEPOSIT, "1D", curve=""),
    r"ZC(\d\d?(?:00|25|50|75))YR": lambda m: _at(_CANADA, repr(int(m[1]) / 100)),  # in hundredths of a year
    r"SVENY(\d\d)": lambda m: _at(FED_FITTED, m[1]),
    r"SVENPY(\d\d)": lambda m: _at(TREASURY, m[1], curve=""),
    r"SVENF(\d\d)": lambda m: _at(FED_FITTED, m[1], quote="forward", curve=""),
    r"SVEN1F(\d\d)": lambda m: _at(TREASURY, m[1], quote="forward", curve=""),
    r"SP500|DJIA|NASDAQCOM|NASDAQ100|NIKKEI225": lambda m: Meaning("price", provider="fred"),
    r"\w+_(?:CHG|CH1|PCH|PC1|PCA|CCH|CCA|LOG)|D?FII\d+|T\d+Y\w+|RIFLGFC\w+_XII_N\.\w+": lambda m: Meaning(
        "other", provider="fred"
    ),
    r"[DA]?EX({0})({0})".format("|".join(_FRED_CURRENCIES)): _fred_exchange_rate,
    # Moody's yields over Treasuries, and ICE BofA's option-adjusted spreads by rating, maturity and region
    r"(?:AAA|BAA)10YM?|BAML[CH]0A0(?:CM|HYM2)|BAMLC0A[1-4]C(?:A{1,3}|BBB)|BAMLH0A[1-3]HY(?:BB?|C)"
    r"|BAMLC\dA0C\d+P?Y|BAML\w+OAS": lambda m: _FRED_SPREAD,
    # The Bundesbank and the ECB
    r"(?:EXR\.)?[DMQHA]\.([A-Z]{3})\.([A-Z]{3})\.SP00\.[AE]": lambda m: exchange_rate(m[2], m[1], "ecb"),
    r"(?:BBEX3\.)?[DMA]\.([A-Z]{3})\.(EUR)\.BB\.AC\.\w{3}": lambda m: exchange_rate(m[2], m[1], "bundesbank"),
    _BBSIS.format(r"ZST\.ZI", r"R(005X|\d\dXX)"): lambda m: _at(BUND, _bundesbank_tenor(m[1])),
    _BBSIS.format(r"ZAR\.ZI", r"R(005X|\d\dXX)"): lambda m: _at(BUND, _bundesbank_tenor(m[1]), quote="par"),
    _BBSIS.format(r"ZST\.(B[0-3]|T[12])", "_Z"): lambda m: svensson(BUND, _PARAMETERS[m[1]]),
    r"(?:YC\.)?B\.U2\.EUR\.4F\.G_N_([AC])\.SV_C_YM\.(?:(SR|IF|PY)_(?:(\d+)Y)?(?:(\d+)M)?|(BETA[0-3]|TAU[12]))": _ecb,
    # Datastream
    r"EC(USD|EUR|GBP)(\d+[WMY])(?:\(I[ORB]\))?": _euro_deposit,
    r"BM(US|BD|UK)(\d\d)Y\(RY\)": _government,
    r"TR(US|BD|UK)(\d+)T(?:\(RY\))?": _government,
    r"BM[A-Z]{2}\d\dY(?:\((?!RY)\w+\))?": lambda m: Meaning("other", provider="datastream"),  # an index level
    r"ICEIB(\d+)Y?(?:\(I[ORB]\))?": lambda m: _at(_EUR_SWAP, m[1]),
    r"EIBOR(\d+[WMY])(?:\(I[ORB]\))?": lambda m: _at(_EURIBOR, m[1]),
    r"OIEUR(\d+[WMY]?)(?:\(I[ORB]\))?": _euro_ois,
    r"[\w:@&.]+\((?:P|PI|RI)\)": lambda m: Meaning("price", provider="datastream"),
}
_COMPILED = [(re.compile(pattern, re.ASCII), rule) for pattern, rule in _RULES.items()]
_DATASTREAM_NAMES = {
    r"US EURODOLLAR DEPOSIT (\d+) ([WMY])[A-Z]+\b.*": "ECUSD{0}{1}",
    r"(US|BD|UK) BENCHMARK (\d+) YEAR DS GOVT\. INDEX - RED\. YIELD": "BM{0}{1:0>2}Y(RY)",
    r"(US|BD|UK) BENCHMARK (\d+) YEAR DS GOVT\. INDEX.*": "BM{0}{1:0>2}Y",
}


@lru_cache(maxsize=16_384)
def look_up(code: str) -> Meaning | None:
    """The meaning of a known code, in any case; also of a Datastream name where the code row is absent."""
    code = code[:200].upper()
    for pattern, template in _DATASTREAM_NAMES.items():
        if match := re.fullmatch(pattern, code):
            code = template.format(*match.groups())
    try:
        return _publishers_meaning(code) or vendor_meaning(code)
    except InputError:  # a tenor of zero
        return None


def _publishers_meaning(code: str) -> Meaning | None:
    for known, rule in _COMPILED:
        if match := known.fullmatch(code):
            return rule(match)
    return None
