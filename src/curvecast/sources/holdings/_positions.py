"""A block's cells as a validated table of positions."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats
from curvecast.errors import InputError
from curvecast.findings import Finding, Severity
from curvecast.schemas import MarketSettings
from curvecast.sources.formats import Numbers, evident_mark, is_date, is_missing, read_dates, read_numbers, text_of
from curvecast.sources.holdings._blocks import Block, is_error
from curvecast.sources.holdings._headings import usual_word
from curvecast.sources.holdings._units import column_wording, money_scale, periods_a_year
from curvecast.sources.holdings._unread import check_totals
from curvecast.sources.layout import bare_number, plain, tenor_label

_WITH_EXPONENT = re.compile(r"\d+([.,]\d*)?[eE][+-]?\d\d?")
_WIDE_MARGIN = 0.015  # few investment-grade notes pay more than this over their index


@dataclass(frozen=True)
class Positions:
    """Reads one block. Every array has an entry for each of its positions."""

    block: Block
    context: list[str]  # the file's other text, which may name a unit
    settings: MarketSettings
    findings: list[Finding]

    def table(self) -> pd.DataFrame:
        """Amounts are in units of currency, coupons are decimals, and frequencies are payments a year."""
        sides = self._words("side")
        is_owed = sides == "liability"
        self._refuse_error_cells(is_owed)
        written = self._numbers("amount").values
        self._refuse(np.isnan(written), "amount", "it is empty. Give the amount.")
        check_totals(self.block, written, is_owed, self._decimal_mark, self.findings)
        self._refuse(
            is_owed & np.isin(self._kinds, ("swap", "frn", "equity")),
            "side",
            "this kind is valued on the market. Make it an asset, with a negative amount.",
        )
        market_values = self._money("market_value")
        is_valued_share = (self._kinds == "equity") & ~np.isnan(market_values)
        years, dates = self._maturities()
        coupons = self._coupons()
        self._check_coupons(coupons)
        columns = {
            "id": list(map(text_of, self.block.cells("id"))),
            "side": sides,
            "kind": self._kinds,
            "maturity_years": years,
            "maturity_date": dates,
            "amount": np.where(is_valued_share, market_values, self._money("amount")),
            "coupon": np.nan_to_num(coupons),
            "frequency": self._frequencies(coupons),
            "market_value": market_values,
            "curve": ["" if is_missing(cell) else text_of(cell) for cell in self.block.cells("curve")],
        }
        return self._validate(pd.DataFrame(columns))

    @cached_property
    def _kinds(self) -> np.ndarray:
        return self._words("kind")

    @cached_property
    def _decimal_mark(self) -> str | None:
        evidence = [cell for name in ("amount", "coupon", "market_value") for cell in self.block.cells(name)]
        evidence += [cell for cell in self.block.cells("maturity") if not is_date(cell)]
        commas_only_separate = self.block.sheet.separator == "," and not any("," in str(cell) for cell in evidence)
        return self.settings.decimal_mark or evident_mark(evidence) or ("point" if commas_only_separate else None)

    def _words(self, name: str) -> np.ndarray:
        return np.array([usual_word(name, cell) or plain(cell) for cell in self.block.cells(name)])

    def _numbers(self, name: str) -> Numbers:
        cells = self.block.cells(name)
        numbers = read_numbers(cells, self._decimal_mark, lambda position: self.block.at(position, name))
        if numbers.unsure is not None:
            raise InputError(
                f"{self.block.at(numbers.unsure, name)}: '{cells[numbers.unsure]}' could hold decimals or thousands. "
                "Give --decimal-mark point or comma (market.decimal_mark)."
            )
        return numbers

    def _money(self, name: str) -> Floats:
        numbers = self._numbers(name)
        self._refuse(numbers.in_percent, name, "it is a percentage. Give the whole amount of money.")
        return numbers.values * money_scale(self.block, name, numbers.values, self.context, self.findings)

    def _maturities(self) -> tuple[Floats, np.ndarray]:
        """Years and dates. A position has one of them, and a share neither."""
        cells = self.block.cells("maturity")
        per_year = periods_a_year(self.block, "maturity", self.context, self.findings)
        years = np.full(len(cells), np.nan)
        dates = np.full(len(cells), np.datetime64("NaT"), dtype="datetime64[ns]")
        dated = []
        for position, text in enumerate(map(text_of, cells)):
            if self._kinds[position] == "equity":
                continue
            # A year alone, such as 2035, is neither a date nor a term. Five digits are Excel's date, unless in days.
            if is_date(text, bare=per_year == 1 and bool(re.fullmatch(r"\d{5}|\d{8}", text))):
                dated.append(position)
            elif (number := bare_number(text)) is not None:
                if per_year > 12 and re.fullmatch(r"[1-9]\d?[.,]\d{3}", text):
                    raise InputError(f"{self.block.at(position, 'maturity')}: write '{text}' without a separator.")
                years[position] = number / per_year
            elif _WITH_EXPONENT.fullmatch(text):
                years[position] = float(text.replace(",", ".")) / per_year
            elif (label := tenor_label(text)) and not label.rest:
                years[position] = label.years
            else:
                raise InputError(
                    f"{self.block.at(position, 'maturity')}: '{text}' is neither a date nor years. "
                    "Write it like 2035-06-30 or 7.5."
                )
        if dated:
            dates[dated] = read_dates(
                [cells[position] for position in dated],
                self.settings.date_order,
                lambda index: self.block.at(dated[index], "maturity"),
                pivot=100,
            )
        return years, dates

    def _coupons(self) -> Floats:
        numbers = read_numbers(self.block.cells("coupon"), None, lambda position: self.block.at(position, "coupon"))
        stated = column_wording(self.block, "coupon", self.findings).divisors
        divisor = max(stated) if stated else self._likely_divisor(numbers)
        return np.asarray(np.round(numbers.values / np.where(numbers.in_percent, 100, divisor), 15))

    def _likely_divisor(self, coupons: Numbers) -> float:
        sizes = np.where(coupons.in_percent | (coupons.values == 0), np.nan, np.abs(coupons.values))
        if np.isnan(sizes).all():
            return 1.0
        smallest = np.nanmin(sizes)
        largest = np.nanmax(sizes)
        are_decimals = largest < 0.1
        # 0.125 is a common coupon in percent, and a possible one as a decimal.
        if not are_decimals and (smallest < 0.1 or largest <= 0.2):
            raise InputError(
                f"{self.block.at(int(np.nanargmin(sizes)), 'coupon')}: {smallest:g} could be percent or a decimal. "
                "Write coupons like 2.5%."
            )
        unit = "as decimals" if are_decimals else "in percent"
        self._assume("note", f"coupons without a sign are read {unit}. To be sure, write them like 2.5%.")
        return 1.0 if are_decimals else 100.0

    def _check_coupons(self, coupons: Floats) -> None:
        is_lacking = np.isin(self._kinds, ("bond", "swap")) & np.isnan(coupons)
        self._refuse(is_lacking, "coupon", "a bond or swap needs its coupon. Write it like 2.5%, or 0.")
        pays = np.nan_to_num(coupons) != 0
        self._refuse(
            pays & (self._kinds == "cashflow"), "coupon", "a cash flow pays none. Empty it, or make the kind bond."
        )
        margins = np.where(pays & (self._kinds == "frn"), coupons, 0.0)
        meaning = "a floater's coupon is read as its margin, and is paid on top of the index."
        if margins.max() >= _WIDE_MARGIN:
            widest = text_of(self.block.cells("id")[margins.argmax()])
            doubt = f"The {margins.max():.2%} of {widest} looks like a whole coupon. If it is, give the margin alone."
            self._assume("warning", f"{meaning} {doubt}")
        elif margins.any():
            self._assume("note", meaning)

    def _frequencies(self, coupons: Floats) -> np.ndarray:
        cells = self.block.cells("frequency")
        words = [usual_word("frequency", cell) for cell in cells]
        named = [word or cell for word, cell in zip(words, cells, strict=True)]
        frequency = read_numbers(named, None, lambda position: self.block.at(position, "frequency")).values
        per_year = periods_a_year(self.block, "frequency", self.context, self.findings)
        if per_year > 1 or re.fullmatch(
            "(in |en )?(years|jahren?|annees|ans)", plain(self.block.qualifier("frequency"))
        ):
            is_interval = np.array([word is None for word in words]) & (frequency > 0)
            frequency[is_interval] = per_year / frequency[is_interval]
        self._refuse(np.nan_to_num(frequency) % 1 != 0, "frequency", "it must be 1, 2, 4 or 12 a year. Correct it.")
        unstated = np.isin(self._kinds, ("bond", "swap", "frn")) & np.isnan(frequency) & (coupons != 0)
        if unstated.any():
            self._assume(
                "note", f"{unstated.sum()} positions give no frequency, and are taken to pay one coupon a year."
            )
        is_annual = np.isnan(frequency) | (self._kinds == "cashflow") | ((coupons == 0) & (frequency == 0))
        return np.where(is_annual, 1, frequency.clip(-1, 999)).astype(np.int64)

    def _refuse_error_cells(self, is_owed: Flags) -> None:
        """A failed formula is no gap, wherever the cell would count."""
        has_coupons = np.isin(self._kinds, ("bond", "swap", "frn"))
        counts = {"coupon": has_coupons, "frequency": has_coupons, "market_value": ~is_owed, "curve": ~is_owed}
        for name, matters in ({"amount": np.ones_like(is_owed)} | counts).items():
            failed = np.array([is_error(cell) for cell in self.block.cells(name)])
            self._refuse(failed & matters, name, "it holds a spreadsheet's error. Mend the formula, or empty the cell.")

    def _validate(self, table: pd.DataFrame) -> pd.DataFrame:
        from pandera.errors import SchemaError

        from curvecast.schemas.tables import PORTFOLIO

        try:
            return PORTFOLIO.validate(table)
        except SchemaError as failure:
            position = int(failure.failure_cases["index"].iloc[0])
            name = str(failure.schema.name).removesuffix("_years")
            written = text_of(self.block.cells(name)[position])
            raise InputError(
                f"{self.block.at(position, name)}: '{written}' must be {failure.check.error}. Correct it."
            ) from None

    def _refuse(self, wrong: np.ndarray, name: str, message: str) -> None:
        if wrong.any():
            raise InputError(f"{self.block.at(int(wrong.argmax()), name)}: {message}")

    def _assume(self, severity: Severity, message: str) -> None:
        self.findings.append(Finding(severity, "assumed", self.block.sheet.place, message))
