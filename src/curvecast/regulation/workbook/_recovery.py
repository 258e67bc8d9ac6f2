"""The liquid quotes behind a published curve, which lists neither them nor their tenors."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve, Quotes, bootstrap, smith_wilson
from curvecast.regulation.workbook._workbook import Convention, Workbook

_TOLERANCE = 0.08e-4  # quotes that miss no published rate by more than this reproduce the workbook
_BUMP = 1e-6  # of a quote, to find how the rates respond to it
_TENORS_TRIED = 3  # for dropping, in each round of thinning
_ZERO_COUPON = Convention("zero", "annual")

# Tenors that EIOPA has found liquid for swaps, sparsest first. Each is cut at the last liquid point.
_USUAL_TENORS = (
    (*range(1, 11), 12, 15, 20, 25, 30, 40, 50),
    (*range(1, 14), 15, 20, 25, 30, 40, 50),
    (*range(1, 16), 20, 25, 30, 40, 50),
)


def recover_quotes(workbook: Workbook, stated_tenors: Sequence[float] = ()) -> Quotes:
    """The quotes up to the last liquid point, gross of the CRA, that come closest to the published rates.

    Unless they are stated, the tenors are the first usual set that reproduces the rates within their rounding,
    or else as few as do.
    """
    fit = _WorkbookFit(workbook)
    if stated_tenors:
        net_quotes = fit.implied_quotes(sorted(stated_tenors), workbook.convention)
    else:
        net_quotes = _quotes_at_likely_tenors(fit)
    return fit.refined(net_quotes).less(-workbook.cra)


class _WorkbookFit:
    """How well quotes, net of the CRA, reproduce the published rates that the liquid quotes determine.

    Under Smith-Wilson those are all the rates. Under the 2027 rules they end at the last liquid point.
    """

    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        liquid_rates = workbook.rates.up_to(workbook.llp)
        self._published = workbook.rates if workbook.is_smith_wilson else liquid_rates
        self._through_every_year = self._curve(liquid_rates)

    def implied_quotes(self, tenors: Sequence[float], convention: Convention) -> Quotes:
        """The quotes at these tenors that the published rates imply, rounded as those are."""
        blank = Quotes.of(np.array(tenors), np.zeros(len(tenors)), convention.quote, convention.compounding)
        return replace(blank, rates=blank.implied(self._through_every_year))

    def refined(self, quotes: Quotes) -> Quotes:
        """The quotes after one Gauss-Newton step. It is enough, as they start within the rounding of the answer."""
        errors = self._errors(quotes)
        each_bumped = replace(quotes, rates=quotes.rates + _BUMP * np.eye(len(quotes.rates)))
        slopes = (self._errors(each_bumped) - errors).T / _BUMP
        correction, *_ = np.linalg.lstsq(slopes, errors)
        return replace(quotes, rates=quotes.rates - correction)

    def largest_error(self, quotes: Quotes) -> float:
        return float(np.abs(self._errors(quotes)).max())

    def is_reproduced_by(self, quotes: Quotes) -> bool:
        return self.largest_error(self.refined(quotes)) <= _TOLERANCE

    def _errors(self, quotes: Quotes) -> Floats:
        return np.asarray(self._curve(quotes).annual(self._published.tenors) - self._published.rates)

    def _curve(self, quotes: Quotes) -> Curve:
        if self.workbook.is_smith_wilson:
            return smith_wilson(quotes, self.workbook.ufr, self.workbook.alpha)
        return bootstrap(quotes)


def _quotes_at_likely_tenors(fit: _WorkbookFit) -> Quotes:
    llp = fit.workbook.llp
    printed_convention = fit.workbook.convention
    for usual in _USUAL_TENORS:
        shorter_tenors = [tenor for tenor in usual if tenor < llp]
        quotes = fit.implied_quotes([*shorter_tenors, llp], printed_convention)
        if fit.is_reproduced_by(quotes):
            return quotes
    every_year = [*np.arange(1.0, llp), llp]
    conventions = [printed_convention] if printed_convention == _ZERO_COUPON else [printed_convention, _ZERO_COUPON]
    candidates = [_thinned(fit, fit.implied_quotes(every_year, convention)) for convention in conventions]
    return min(candidates, key=lambda quotes: len(quotes.rates))


def _thinned(fit: _WorkbookFit, quotes: Quotes) -> Quotes:
    """Drop, one by one, the tenor that is missed least, for as long as the rest reproduce the rates."""
    while len(quotes.rates) > 1:
        # A quote that adds nothing lies on the curve through the others.
        with_one_dropped = [quotes.where(quotes.tenors != tenor) for tenor in quotes.tenors[:-1]]
        most_promising = sorted(with_one_dropped, key=fit.largest_error)[:_TENORS_TRIED]
        fewer = next(filter(fit.is_reproduced_by, most_promising), None)
        if fewer is None:
            break
        quotes = fewer
    return quotes
