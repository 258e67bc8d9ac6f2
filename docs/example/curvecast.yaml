# Fernhollow Life, the invented firm of the guide. Every figure is invented, and the market is synthetic.

name: fernhollow
portfolio: [assets.csv, liabilities.csv]
market:
  inputs: [swaps.csv, indices.csv]
  currency: EUR
  series:
    SHARES: {quote: price}
    PROPERTY: {quote: price}
    CREDIT: {quote: spread, unit: percent}
follows: {equity: SHARES, property: PROPERTY, bond: CREDIT}
horizons: [12m]

regulation:
  va: 14bp
  symmetric_adjustment: 5%

stress:
  scenarios:
    credit crisis: {rates: -75bp, spreads: 150bp, equity: -35%, property: -15%, year: 1}
  episodes:
    rise of 2022: {start: 2021-12-31, end: 2022-10-31}

solvency:
  life: 17000000
  default: 1500000
  volumes: {life_premiums: 22000000, capital_at_risk: 600000000}
  minimum_floor: 4000000
  risk_margin_base: 17000000
  limit: 140%
  years: 3
  plan:
    new_business: {single_premium: 13000000, benefits: {"1:20": 800000}}
    dividends: {amounts: 2000000, lowest_ratio: 150%}
    charges: {life: [17200000, 17400000, 17600000]}
    mix:
      - {share: 70%, kind: bond, class: eea-government, term: 20, spread: 20bp}
      - {share: 30%, kind: bond, class: corporate, rating: A, term: 8, spread: 80bp}
    defaults: {share_of_spread: 20%}
    yields: {equity: 3%, property: 3.5%}
