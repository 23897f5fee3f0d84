# A couple who would cut back in bad years. One still works, and has yet to claim Social Security.
households:
  - name: flexible
    people:
      - name: Wife
        age: 61
        sex: female
        work: {earnings: 70k, until_age: 64}
        social_security: {pia: 2400/month, claim: best}   # pia: the benefit at full retirement age
      - name: Husband
        age: 68
        sex: male
        social_security: {receiving: 2100/month, claimed: 66}
    savings: 800k
    spending: 84k               # what they want
    essential: 64k              # the least that they can live on
    legacy: 0.3                 # what a dollar of estate counts for; 0 for no heirs
    max_stocks: 60%
    income:
      - {kind: pension, owner: Husband, amount: 600/month, increase: 2%, survivor: 50%}
    expenses:                   # on top of the spending
      - {name: Mortgage, amount: 1300/month, until_age: 69, indexed: false}
    windfalls:
      - {name: Smaller house, age: 78, amount: 150k}
    home: 300k                  # its equity, after the move; it could pay for care
    care: {price: 90k}          # a year of long-term care; or none
    health_insurance: other     # before 65, and not from the marketplace
    fees: 0.2%
