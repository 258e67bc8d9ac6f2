"""The portfolio file: a row per position or cash flow."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import MarketSettings
from curvecast.sources._dates import is_date, read_dates
from curvecast.sources._files import SourceFile, unpack
from curvecast.sources._formats import read_sheets
from curvecast.sources._labels import bare_number, plain, stated_unit, tenor_label
from curvecast.sources._numbers import Numbers, evident_mark, is_missing, is_number, read_numbers
from curvecast.sources._sheet import Cell, Sheet, text_of

_REQUIRED = ("id", "side", "kind", "maturity", "amount")
_OPTIONAL = ("coupon", "frequency", "market_value", "curve")
_SPELLINGS = {
    "side": {"assets": "asset", "liabilities": "liability"},
    "kind": {
        "cash": "cashflow",
        "cashflows": "cashflow",
        "zero": "cashflow",
        "fixed": "bond",
        "fixedbond": "bond",
        "fixedratebond": "bond",
        "bonds": "bond",
        "floater": "frn",
        "floatingratenote": "frn",
        "receiverswap": "swap",
        "share": "equity",
        "stock": "equity",
    },
    "frequency": {"annual": "1", "semiannual": "2", "quarterly": "4", "monthly": "12"},
}


def read_portfolio(
    file: SourceFile, settings: MarketSettings | None = None
) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """A table that follows `schemas.tables.PORTFOLIO`. Of `settings`, the date order and decimal mark apply."""
    findings: list[Finding] = []
    sheets = [sheet for member in unpack(file) for sheet in read_sheets(member, findings)]
    headers = {
        sheet: max(range(len(sheet.rows[:50])), key=lambda row: len(_positions(sheet, row)))
        for sheet in sheets
        if sheet.rows
    }
    found = {sheet: row for sheet, row in headers.items() if len(_positions(sheet, row)) >= 3}
    if not found:
        raise InputError(f"{file.name}: no row of headings is found. A portfolio needs {', '.join(_REQUIRED)}.")
    tables = [
        _Table.of(sheet, header, settings or MarketSettings(), findings).frame() for sheet, header in found.items()
    ]
    return pd.concat(tables, ignore_index=True), tuple(findings)


def _name(cell: Cell) -> str:
    words = plain(re.sub(r"[(\[].*", "", text_of(cell)))
    return {"marketvalue": "market_value"}.get(
        words, re.sub(" (in )?(percent|years|date|rate)$", "", words).replace(" ", "_")
    )


def _positions(sheet: Sheet, row: int) -> dict[str, int]:
    return {_name(cell): i for i, cell in enumerate(sheet.rows[row]) if _name(cell) in _REQUIRED + _OPTIONAL}


@dataclass(frozen=True)
class _Table:
    sheet: Sheet
    header: int
    positions: dict[str, int]
    rows: list[int]
    settings: MarketSettings
    findings: list[Finding]

    @classmethod
    def of(cls, sheet: Sheet, header: int, settings: MarketSettings, findings: list[Finding]) -> "_Table":
        positions, heading = _positions(sheet, header), sheet.rows[header]
        if absent := [name for name in _REQUIRED if name not in positions]:
            raise InputError(
                f"{sheet.at(header)}: the column '{absent[0]}' is missing. A portfolio needs {', '.join(_REQUIRED)}."
            )
        for i, cell in enumerate(heading):
            if positions.get(_name(cell), i) != i:
                raise InputError(f"{sheet.at(header)}: the column '{_name(cell)}' stands twice. Keep one.")
            if cell != "" and i not in positions.values():
                findings.append(
                    Finding(
                        "warning",
                        "not read",
                        sheet.place,
                        f"the column '{cell}' is not one of a portfolio's, and is not read.",
                    )
                )
        width, rows = max(i for i, cell in enumerate(heading) if cell != "") + 1, []
        for row in range(header + 1, len(sheet.rows)):
            cells = sheet.rows[row]
            first = next(text_of(cell) for cell in cells if cell != "")
            described = any(cells[positions[name]] != "" for name in ("side", "kind", "maturity"))
            sided = plain(cells[positions["side"]]).startswith(("asset", "liab"))
            remark = not is_number(cells[positions["amount"]]) or (
                not described and re.match(r"(?i)total|sum|gesamt", first)
            )
            if cells == heading or (
                not sided and (remark or first.startswith("#")) and not is_number(cells[positions["maturity"]])
            ):
                continue
            if any(map(is_number, cells[width:])):
                raise InputError(
                    f"{sheet.at(row)}: it has more cells than the heading. Put numbers with commas in quotation marks."
                )
            rows.append(row)
        if not rows:
            raise InputError(f"{sheet.place}: it holds no positions. Add a row for each under the headings.")
        return cls(sheet, header, positions, rows, settings, findings)

    def at(self, number: int, name: str) -> str:
        return self.sheet.at(self.rows[number], name)

    def cells(self, name: str) -> list[Cell]:
        return [self.sheet.rows[row][self.positions[name]] if name in self.positions else "" for row in self.rows]

    def words(self, name: str) -> list[str]:
        written = [plain(cell).replace(" ", "") for cell in self.cells(name)]
        return [_SPELLINGS[name].get(word, word) for word in written]

    def numbers(self, name: str) -> Numbers:
        cells = self.cells(name)
        evidence = [cell for column in ("amount", "coupon", "market_value") for cell in self.cells(column)]
        evidence += [cell for cell in self.cells("maturity") if not is_date(cell)]
        mark = (
            self.settings.decimal_mark
            or evident_mark(evidence)
            or ("point" if self.sheet.separator == "," and not any("," in str(cell) for cell in evidence) else None)
        )
        numbers = read_numbers(cells, None if name == "coupon" else mark, lambda i: self.at(i, name))
        if numbers.unsure is not None and name != "coupon":
            raise InputError(
                f"{self.at(numbers.unsure, name)}: '{cells[numbers.unsure]}' could hold decimals or thousands. "
                "Give --decimal-mark point or comma (market.decimal_mark)."
            )
        return numbers

    def frame(self) -> pd.DataFrame:
        from pandera.errors import SchemaError

        from curvecast.schemas.tables import PORTFOLIO

        kinds, amounts = np.array(self.words("kind")), self.numbers("amount").values
        self._require(np.isnan(amounts), "amount", "it is empty. Give the amount.")
        shares, values = kinds == "equity", self.numbers("market_value").values
        amounts = np.where(shares & ~np.isnan(values), values, amounts)
        owed = np.array(self.words("side")) == "liability"
        self._require(
            owed & np.isin(kinds, ("swap", "frn", "equity")),
            "side",
            "this kind is valued on the market. Make it an asset, with a negative amount.",
        )
        years, dates = self._maturities(shares)
        named: list[Cell] = [
            _SPELLINGS["frequency"].get(plain(cell).replace(" ", ""), cell) for cell in self.cells("frequency")
        ]
        frequency = read_numbers(named, None, lambda i: self.at(i, "frequency")).values
        coupons = self._coupons()
        self._require(
            np.isin(kinds, ("bond", "swap")) & np.isnan(coupons),
            "coupon",
            "a bond or swap needs its coupon. Write it like 2.5%, or 0.",
        )
        self._require(
            (kinds == "cashflow") & (np.nan_to_num(coupons) != 0),
            "coupon",
            "a cash flow pays none. Empty it, or make the kind bond.",
        )
        self._require(np.nan_to_num(frequency) % 1 != 0, "frequency", "it must be 1, 2, 4 or 12. Correct it.")
        if (unstated := np.isin(kinds, ("bond", "swap", "frn")) & np.isnan(frequency) & (coupons != 0)).any():
            message = f"{unstated.sum()} positions give no frequency, and are taken to pay one coupon a year."
            self.findings.append(Finding("note", "assumed", self.sheet.place, message))
        table = pd.DataFrame(
            {
                "id": list(map(text_of, self.cells("id"))),
                "side": self.words("side"),
                "kind": kinds,
                "maturity_years": years,
                "maturity_date": dates,
                "amount": amounts,
                "coupon": np.nan_to_num(coupons),
                "frequency": np.where(
                    np.isnan(frequency) | (kinds == "cashflow") | ((coupons == 0) & (frequency == 0)),
                    1,
                    frequency.clip(-1, 999),
                ).astype(np.int64),
                "market_value": values,
                "curve": ["" if is_missing(cell) else text_of(cell) for cell in self.cells("curve")],
            }
        )
        try:
            return PORTFOLIO.validate(table)
        except SchemaError as failure:
            number, name = (
                int(failure.failure_cases["index"].iloc[0]),
                str(failure.schema.name).removesuffix("_years"),
            )
            raise InputError(
                f"{self.at(number, name)}: '{text_of(self.cells(name)[number])}' must be {failure.check.error}. "
                "Correct it."
            ) from None

    def _require(self, wrong: np.ndarray, name: str, message: str) -> None:
        if wrong.any():
            raise InputError(f"{self.at(int(wrong.argmax()), name)}: {message}")

    def _maturities(self, shares: np.ndarray) -> tuple[Floats, np.ndarray]:
        cells = self.cells("maturity")
        years, dates = (np.full(len(cells), np.nan), np.full(len(cells), np.datetime64("NaT"), dtype="datetime64[ns]"))
        dated = []
        for i, text in enumerate(map(text_of, cells)):
            if shares[i]:
                continue
            # A year alone, such as 2035, is neither a date nor a term.
            if is_date(text, bare=bool(re.fullmatch(r"\d{5}|\d{8}", text))):
                dated.append(i)
            elif (number := bare_number(text)) is not None:
                years[i] = number
            elif (label := tenor_label(text)) and not label.rest:
                years[i] = label.years
            else:
                raise InputError(
                    f"{self.at(i, 'maturity')}: '{text}' is neither a date nor years. Write it like 2035-06-30 or 7.5."
                )
        if dated:
            dates[dated] = read_dates(
                [cells[i] for i in dated], self.settings.date_order, lambda i: self.at(dated[i], "maturity"), pivot=100
            )
        return years, dates

    def _coupons(self) -> Floats:
        numbers = self.numbers("coupon")
        values = np.where(numbers.in_percent, np.nan, np.abs(numbers.values))
        bare = values[values > 0]
        unit = (
            stated_unit(text_of(self.sheet.rows[self.header][self.positions["coupon"]]))
            if "coupon" in self.positions
            else None
        )
        if len(bare) and not unit:
            # 0.125 is a common coupon in percent, and a possible one as a decimal.
            unit = "decimal" if bare.max() < 0.1 else "percent" if bare.min() >= 0.1 and bare.max() > 0.2 else None
            if not unit:
                raise InputError(
                    f"{self.at(int(np.nanargmin(np.where(values > 0, values, np.nan))), 'coupon')}: "
                    f"{bare.min():g} could be percent or a decimal. Write coupons like 2.5%."
                )
            message = (
                f"coupons without a sign are read {'in percent' if unit == 'percent' else 'as decimals'}. To be "
                "sure, write them like 2.5%."
            )
            self.findings.append(Finding("note", "assumed", self.sheet.place, message))
        divisor = {"percent": 100, "bp": 10_000}.get(unit or "", 1)
        return np.asarray(np.round(numbers.values / np.where(numbers.in_percent, 100, divisor), 15))
