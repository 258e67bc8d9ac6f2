# A curvecast run. Paths are relative to this file. Rates carry their unit: 3.3% or 10bp.
# A line that starts with # is not in force; it shows an example or the default.

name: orsa                  # the run's folder in the store
# as_of: 2025-12-31         # valuation date; by default the date of the last quote
store: runs
portfolio: portfolio.csv

market:
  # Rate files or folders. Without these or downloads, the run uses the synthetic sample.
  # inputs: [rates]
  # ended: [DGS20]          # series that are no longer published, so that no run waits for them
  # Only for files that do not say what they hold:
  # currency: EUR
  # quotes: par             # or zero
  # frequency: 1            # coupons a year of par rates
  # unit: percent           # or decimal, bp
  # compounding: continuous # of zero rates; or annual
  # series:                 # your own codes
  #   EUSA10: {tenor: 10Y, quote: swap, compounding: annual, unit: percent}

curve:
  method: log-linear

regulation:
  # By default, EIOPA's values for the currency and the date.
  # ufr: 3.3%
  # llp: 20
  # cra: 10bp
  va: 0bp                   # the volatility adjustment, if you use it

# The first model gives the headline figures. The random walk is always added.
models: [recommended, historical, ewma-fhs]
# model_settings:
#   ewma-fhs: {decay: 0.97}
horizons: [10d, 12m]
paths: 10000
seed: 0

# Your own figures, in the unit of the portfolio. Without them the requirement covers interest rates alone.
# solvency:
#   equity: 4000000
#   spread: 3000000
#   other_risks: 8000000    # underwriting and default together
#   risk_margin_base: 9000000
#   minimum: 5000000
#   limit: 150%
#   years: 3

# stress:
#   shocks:
#     flattening: {1Y: 100bp, 10Y: -50bp}
#   reverse_losses: [5000000]

backtest:
  daily_years: 5            # horizons in days are tested on this many recent years
  # start: 2000-01-01

# compute:
#   workers: 2

# For `curvecast serve`:
schedule:
  confine: true             # deployments take only this file, and write only to its store
  # cron: 0 6 3 * *         # the 3rd of each month, at 06:00
  # timezone: Europe/Berlin
