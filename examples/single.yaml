# One household. Only people, savings and spending are required; docs/reference.md has every key.
# Amounts are yearly and in today's dollars: 800000, $800,000 and 800k are the same.
households:
  - name: single
    people:
      - age: 65
        sex: female
        health: 1               # times the table's mortality: 1.5 for poor health, 0.7 for good
    savings: $800,000
    spending: 55k               # a year, including tax
    # essential: 44k            # the least that you can live on, if you would cut back in bad years
    income:
      - kind: social_security   # or pension, wages or other
        amount: 24000
        from_age: 67
        indexed: true           # false for a pension in fixed dollars
    annuity:
      payout: 7.2%              # from your quote; leave it out for an estimate
      guaranteed_years: 0       # as your quote has it; or cash_refund: true
    risk: 5%                    # the chance of running short while alive that you accept
    fees: 0.1%
    bounds:
      sp500: [0, 80%]           # the assets are sp500, tbill_3m, tbond_10y, baa_corp and tips
    baseline:                   # a fixed mix to compare with
      weights: {sp500: 0.6, tbond_10y: 0.4}
