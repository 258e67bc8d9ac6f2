# The configuration for compose.yaml. Copy it to deploy/data; paths are relative to it. See docs/deployment.md.
name: orsa
portfolio: holdings/{as_of}.csv   # such as holdings/2026-01-31.csv; a run waits for its month's
store: runs                 # or s3://bucket/runs, with the keys in deploy/credentials.env

market:
  inputs: [rates]           # the folder into which each month's files go
  # Or, in its place:
  # downloads:
  #   - {provider: fred, series: [DGS1, DGS2, DGS5, DGS10, DGS20, DGS30]}

compute:
  scheduler: tcp://dask-scheduler:8786

schedule:
  confine: true
  cron: 0 6 3 * *
  timezone: UTC
  # notify: slack-webhook/risk   # a block that you have made in the UI
