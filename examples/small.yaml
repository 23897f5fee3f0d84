# Every stage on a small problem, in about a minute:
#     snakemake -c2 --configfile examples/small.yaml
results: results/small
retiree: {horizon: 20}
scenarios: {train: 12, test: 12, validation: 1000}
spending: [30000, 50000]
wealth: {resolution: 64}
compare:
  policies: [kernel, wealth, fixed_mix]
  stress_paths: 500
holdout: {policies: [kernel, wealth_funds, fixed_mix], spending: [50000], folds: 3}
replicate: {seeds: [1, 2]}
sensitivity:
  - name: annuity_map
    vary: {annuity.payout: [5%, 9%], outlooks.shift: [-0.12, 0]}
    policies: [wealth]
