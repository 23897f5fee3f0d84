# The holdout at four spending levels:
#     outlive run holdout --configfile examples/holdout.yaml
# For 1928–2025, add: --config history.file=data/us_1928.csv history.years=null
results: results/held_out
holdout:
  spending: [10k, 30k, 50k, 70k]
