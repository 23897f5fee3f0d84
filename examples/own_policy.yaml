# A policy of one's own, beside the paper's and the bound:
#     outlive run --configfile examples/own_policy.yaml
results: results/own_policy
own_policies:
  neural:
    file: own_policy.py
    settings: {hidden: 16, steps: 1000}
policies: [neural]
spending: [30k, 50k]
compare: {policies: [kernel, neural, wealth, fixed_mix]}
holdout: {policies: [kernel, neural, wealth, fixed_funds, fixed_mix]}
