"""Options that several commands share. An option bears the name of the setting that it overrides."""

from typing import Annotated

from typer import Argument, Option

Text = str | None

Files = Annotated[list[str], Argument(metavar="FILE...", help="Rate files, or folders of them.")]
Config = Annotated[Text, Option(metavar="FILE", help="A configuration whose settings apply.")]
ConfigArgument = Annotated[Text, Argument(metavar="[CONFIG]", help="A configuration, as `init` writes it.")]
Inputs = Annotated[list[str] | None, Option("--input", metavar="FILE", help="A rate file or folder; repeatable.")]
Overrides = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Any setting, such as regulation.va=14bp or ewma-fhs.decay=0.97."),
]
AsOf = Annotated[Text, Option(metavar="DATE", help="Valuation date, as 2025-12-31. Later data is not used.")]
Quotes = Annotated[Text, Option(metavar="par|zero", help="What the rates are, where a file does not say.")]
Frequency = Annotated[Text, Option(metavar="N", help="Coupons a year of par rates, where a file does not say.")]
Unit = Annotated[Text, Option(metavar="percent|decimal|bp", help="The unit, where a file does not say.")]
Compounding = Annotated[Text, Option(metavar="continuous|annual", help="Of zero rates, where a file does not say.")]
Currency = Annotated[Text, Option(metavar="CODE", help="Such as EUR; it chooses the regulatory parameters.")]
AsQuoted = Annotated[bool | None, Option("--as-quoted", help="Model the quotes themselves, with no bootstrap.")]
Portfolio = Annotated[
    list[str] | None, Option(metavar="FILE", help="Assets and liabilities; repeatable. By default an example.")
]
Models = Annotated[Text, Option(metavar="LIST", help="Such as ewma-fhs,dns-ar. The random walk is always added.")]
Horizons = Annotated[Text, Option(metavar="LIST", help="Such as 1d,10d,1w,12m.")]
Paths = Annotated[Text, Option(metavar="N", help="Simulated paths.")]
Seed = Annotated[Text, Option(metavar="N", help="Seed of the random streams.")]
Store = Annotated[Text, Option(metavar="DIR", help="Where runs are kept; by default ./runs.")]
Workers = Annotated[Text, Option(metavar="N", help="Local Dask workers; by default one a core.")]
Scheduler = Annotated[Text, Option(metavar="ADDRESS", help="A running Dask scheduler, in place of local workers.")]
DateOrder = Annotated[Text, Option(metavar="day-first|month-first", help="Where no date in a file settles it.")]
DecimalMark = Annotated[Text, Option(metavar="point|comma", help="Where 1,234 could be read either way.")]
TenorUnit = Annotated[Text, Option(metavar="years|months|days", help="Of tenors written as bare numbers.")]
Export = Annotated[Text, Option(metavar="FILE", help="Write the paths: .parquet, .csv or .xlsx.")]
Time = Annotated[Text, Option(metavar="down|across", help="Which way time runs in the exported file; down.")]
Names = Annotated[Text, Option(metavar="LIST", help="Your names for its series, such as 10Y=EUR_10,20Y=EUR_20.")]
ZeroRates = Annotated[Text, Option(metavar="continuous|annual", help="The compounding of its zero rates; continuous.")]
Assets = Annotated[Text, Option(metavar="indices|returns", help="How it gives prices; indices.")]
TimeZero = Annotated[Text, Option(metavar="yes|no", help="Whether it holds today's values.")]
MeanReversion = Annotated[Text, Option(metavar="NUMBER", help="Of the short rate.")]
Volatility = Annotated[Text, Option(metavar="RATE", help="Of the short rate, such as 1%.")]
