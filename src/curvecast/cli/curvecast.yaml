# A curvecast run. Paths are relative to this file. Rates carry their unit: 3.3% or 10bp.
# A line that starts with # is not in force; it shows an example or the default.

name: orsa                  # the run's folder in the store
# as_of: 2025-12-31         # valuation date; by default the date of the last quote
store: runs
portfolio: portfolio.csv

# With-profit policies, which add to the portfolio's liabilities. THEY ARE INVENTED, as are the mortality table and
# these assumptions. Replace them, or remove this group.
policies:
  model_points: policies.csv
  mortality: mortality.csv
  lapses: 3%                # a year
  dynamic_lapses: true      # more lapse when the market pays more than the policies
  expenses: 45              # for a policy and year
  expense_inflation: 2%
  fund: {shares: 0%, bond_years: 12, running_yield: 2.9%} # whose return they share in
  # nested_scenarios: 1000  # that check their value at risk; or off
risk_neutral:               # the paths on which they are valued
  mean_reversion: 0.05
  volatility: 0.8%
  paths: 1000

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
  # symmetric_adjustment: 5% # of the equity charge, as EIOPA publishes it each month

# The first model gives the headline figures. The random walk is always added.
models: [recommended, historical, ewma-fhs]
# model_settings:
#   ewma-fhs: {decay: 0.97}
horizons: [10d, 12m]
paths: 10000
seed: 0

# Market risk is charged from the portfolio. The rest is yours to give, in the unit of the portfolio.
# THESE FIGURES ARE INVENTED, to go with the template's portfolio. Replace every one, or remove it.
solvency:
  life: 6000000             # the charge for life underwriting risk; also health and non_life
  default: 600000           # for counterparty default risk
  # spread: 3000000         # a market charge typed here wins over the computed one
  volumes:                  # for operational risk and the minimum capital requirement
    life_premiums: 9000000  # earned in the last 12 months
    # guaranteed: 80000000  # with-profit policies' guaranteed benefits; by default those of the model points
    # discretionary: 6000000 # and of their future bonuses
    capital_at_risk: 250000000
  # absorption: 2000000     # by how much lower bonuses would cut the basic requirement; computed for model points
  tax_rate: 25%
  deferred_tax_limit: 1500000 # the most that deferred tax may absorb
  minimum_floor: 4000000    # the absolute floor of the minimum capital requirement
  risk_margin_base: 5500000 # today's requirement for the risks that cannot be hedged
  limit: 140%               # your own limit on the ratio
  years: 3                  # of the business plan
  # Without a plan the business runs off.
  # plan:
  #   new_business: {single_premium: 4000000, premiums: {"1:10": 400000}, benefits: {"1:25": 400000}}
  #   dividends: {amounts: 800000, lowest_ratio: 150%}
  #   mix:                  # what each year's net cash buys
  #     - {share: 60%, kind: bond, class: eea-government, term: 15, spread: 20bp}
  #     - {share: 40%, kind: bond, class: corporate, rating: A, term: 7, spread: 80bp}
  #   charges: {life: [6100000, 6200000, 6300000]}
  #   defaults: {by_rating: {A: 6bp, BBB: 20bp}, share_of_spread: 10%}
  #   yields: {equity: 3%, property: 3.5%, fund: 2%}

# The portfolio's other currencies: the price of one unit or the name of a series, and the name of a curve.
# currencies:
#   USD: {rate: 0.85, curve: treasury}
# The series in your files that holdings move with. A risk without one is left out of the value at risk.
# follows:
#   equity: SP500
#   BBB: BAMLC0A4CBBB

stress:
  scenarios:                # moves that happen together; with `year`, also in that year of the plan
    crisis: {rates: -75bp, spreads: 150bp, equity: -35%, property: -15%}
  # shocks:
  #   flattening: {1Y: 100bp, 10Y: -50bp}
  # reverse_losses: [5000000]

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
