# A household that cannot afford its spending. The plan says so first, and what it could afford.
households:
  - name: overspending
    people: [{age: 62, sex: male}]
    savings: 350k
    spending: 52k
    income: [{kind: social_security, amount: 21k, from_age: 67, indexed: true}]
    health_insurance: other
    fees: 0.2%
