# A couple with three kinds of account. The spending and the estate are after tax.
households:
  - name: taxes
    people:
      - {name: Wife, age: 63, sex: female, social_security: {pia: 2400/month, claim: best}}
      - {name: Husband, age: 65, sex: male, social_security: {pia: 2900/month, claim: best}}
    accounts:
      taxable: 300k
      basis: 200k               # what its holdings cost
      traditional: {Wife: 350k, Husband: 650k}   # IRAs and 401(k)s
      roth: {Wife: 100k}
      stocks: 80%               # the share of the taxable account that is in stocks today
    health_insurance: marketplace   # until 65; or other
    tax:
      state: Ohio               # or a flat rate, such as 4%
      heirs: 22%                # what they will pay on traditional accounts
      conversions: best         # to Roth; or none
    spending: 108k
    essential: 85k
    income:
      - {kind: pension, owner: Husband, amount: 9k, indexed: false, survivor: 50%, taxed: true}
    fees: 0.2%
