"""A block's cells as a validated table of positions."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats
from curvecast.errors import InputError
from curvecast.findings import Finding, Severity
from curvecast.instruments import Cash, CashFlow, Instrument, instrument_kinds, kinds_in
from curvecast.schemas import MarketSettings
from curvecast.sources.formats import Numbers, evident_mark, is_date, is_missing, read_dates, read_numbers, text_of
from curvecast.sources.holdings._blocks import Block, is_error
from curvecast.sources.holdings._headings import own_columns, usual_word
from curvecast.sources.holdings._units import column_wording, money_scale, periods_a_year
from curvecast.sources.holdings._unread import check_totals
from curvecast.sources.layout import bare_number, plain, tenor_label

_WITH_EXPONENT = re.compile(r"\d+([.,]\d*)?[eE][+-]?\d\d?")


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
        market_values = self._money("market_value")
        years, dates = self._maturities()
        columns = {
            "id": list(map(text_of, self.block.cells("id"))),
            "side": sides,
            "kind": self._kinds,
            "maturity_years": years,
            "maturity_date": dates,
            "amount": self._money("amount"),
            "coupon": self._coupons(),
            "market_value": market_values,
            "curve": ["" if is_missing(cell) else text_of(cell) for cell in self.block.cells("curve")],
            **{name: self._own_numbers(name) for name in self._own_columns},
        }
        table = pd.DataFrame(columns)
        self._apply_kinds(table)
        table.insert(table.columns.get_loc("coupon") + 1, "frequency", self._frequencies(table["coupon"].to_numpy()))
        return self._validate(table.fillna({"coupon": 0.0}))

    @cached_property
    def _kinds(self) -> np.ndarray:
        words = self._words("kind")
        has_maturity = np.array([not is_missing(cell) for cell in self.block.cells("maturity")])
        words = np.where((words == Cash.kind) & has_maturity, CashFlow.kind, words)
        *others, last = instrument_kinds()
        is_unknown = ~np.isin(words, [*others, last])
        if is_unknown.any():
            written = text_of(self.block.cells("kind")[int(is_unknown.argmax())])
            self._refuse(is_unknown, "kind", f"'{written}' must be {', '.join(others)} or {last}. Correct it.")
        return words

    def _is_of_kind(self, test: Callable[[type[Instrument]], bool]) -> Flags:
        return np.isin(self._kinds, [name for name, kind in instrument_kinds().items() if test(kind)])

    @cached_property
    def _has_coupons(self) -> Flags:
        return self._is_of_kind(lambda kind: kind.coupon_is != "unused")

    @cached_property
    def _own_columns(self) -> list[str]:
        """Those of the kinds' own columns that stand here, or that a kind here needs."""
        needed = {column for name in set(self._kinds) for column in instrument_kinds()[name].own_columns}
        return [column for column in own_columns() if column in needed or column in self.block.columns]

    def _own_numbers(self, name: str) -> Floats:
        """A kind's own column. It has no unit that we know, so only a percent sign can scale it."""
        if qualifier := self.block.qualifier(name):
            place = self.block.sheet.at(self.block.header, name)
            raise InputError(f"{place}: '{qualifier}' cannot be applied to it. Give plain numbers under '{name}'.")
        numbers = self._numbers(name)
        return np.asarray(numbers.values / np.where(numbers.in_percent, 100, 1))

    def _apply_kinds(self, table: pd.DataFrame) -> None:
        """Let each kind check its own rows, say how it takes them, and settle their amounts."""
        for kind, rows in kinds_in(table):
            positions = table[rows]
            for fault in kind.faults(positions):
                is_wrong = rows.copy()
                is_wrong[rows] = fault.is_wrong
                self._refuse(is_wrong, fault.column, fault.message)
            for severity, message in kind.remarks(positions):
                self._assume(severity, message)
            table.loc[rows, "amount"] = kind.amounts_as_read(positions)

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
        has_maturity = self._is_of_kind(lambda kind: kind.has_maturity)
        dated = []
        for position, text in enumerate(map(text_of, cells)):
            if not has_maturity[position]:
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
        unstated = self._has_coupons & np.isnan(frequency) & (coupons != 0)
        if unstated.any():
            self._assume(
                "note", f"{unstated.sum()} positions give no frequency, and are taken to pay one coupon a year."
            )
        is_annual = np.isnan(frequency) | ~self._has_coupons | ((coupons == 0) & (frequency == 0))
        return np.where(is_annual, 1, frequency.clip(-1, 999)).astype(np.int64)

    def _refuse_error_cells(self, is_owed: Flags) -> None:
        """A failed formula is no gap, wherever the cell would count."""
        has_coupons = self._has_coupons
        counts = {"coupon": has_coupons, "frequency": has_coupons, "market_value": ~is_owed, "curve": ~is_owed}
        for name, matters in ({"amount": np.ones_like(is_owed)} | counts).items():
            failed = np.array([is_error(cell) for cell in self.block.cells(name)])
            self._refuse(failed & matters, name, "it holds a spreadsheet's error. Mend the formula, or empty the cell.")

    def _validate(self, table: pd.DataFrame) -> pd.DataFrame:
        from pandera.errors import SchemaError

        from curvecast.schemas.tables import PORTFOLIO

        try:
            PORTFOLIO.validate(table.drop(columns=self._own_columns))
        except SchemaError as failure:
            position = int(failure.failure_cases["index"].iloc[0])
            name = str(failure.schema.name).removesuffix("_years")
            written = text_of(self.block.cells(name)[position])
            raise InputError(
                f"{self.block.at(position, name)}: '{written}' must be {failure.check.error}. Correct it."
            ) from None
        return table

    def _refuse(self, wrong: np.ndarray, name: str, message: str) -> None:
        if wrong.any():
            raise InputError(f"{self.block.at(int(wrong.argmax()), name)}: {message}")

    def _assume(self, severity: Severity, message: str) -> None:
        self.findings.append(Finding(severity, "assumed", self.block.sheet.place, message))
