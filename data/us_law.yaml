# US federal rules for retirees. Dollars are yearly, and those of `year`.
year: 2026

social_security:
  # [years, months] by the first year of birth to which it applies. A survivor's is that of someone born two
  # years earlier. Sources: PolicyEngine US and Open Social Security, August 2026.
  full_retirement_age:
    1900: [65, 0]
    1938: [65, 2]
    1939: [65, 4]
    1940: [65, 6]
    1941: [65, 8]
    1942: [65, 10]
    1943: [66, 0]
    1955: [66, 2]
    1956: [66, 4]
    1957: [66, 6]
    1958: [66, 8]
    1959: [66, 10]
    1960: [67, 0]
  # Before full retirement age, half of any pay above this is withheld. The same sources.
  earnings_limit: 24480
  # The Trustees' report of 9 June 2026 has the retirement fund running out in the last quarter of 2032.
  trust_fund_cut: 22%
  trust_fund_cut_from: 2033

# After Public Law 119-21. Sources: Tax-Calculator 6.8.0, and PolicyEngine US, Owl and RetireGolden of August
# 2026, which cite Rev. Proc. 2025-32. Amounts under `fixed` are set in dollars; all others follow prices.
income_tax:
  rates: [10%, 12%, 22%, 24%, 32%, 35%, 37%]
  gains_rates: [15%, 20%]       # of qualified dividends and long-term gains, which are free below the first bracket
  benefit_shares: [50%, 85%]    # of each dollar above each threshold, that much of Social Security is taxed
  niit_rate: 3.8%
  senior_age: 65
  senior_deduction: {amount: 6000, phase_out: 6%, first_year: 2025, last_year: 2028}   # a person, fixed
  single:
    brackets: [0, 12400, 50400, 105700, 201775, 256225, 640600]   # the taxable income above which each rate applies
    gains_brackets: [49450, 545500]
    standard_deduction: 16100
    senior_addition: 2050       # a person
    fixed: {benefit_thresholds: [25000, 34000], senior_phase_out: 75000, niit_threshold: 200000}
  joint:
    brackets: [0, 24800, 100800, 211400, 403550, 512450, 768700]
    gains_brackets: [98900, 613700]
    standard_deduction: 32200
    senior_addition: 1650
    fixed: {benefit_thresholds: [32000, 44000], senior_phase_out: 150000, niit_threshold: 250000}

# IRMAA. Sources: PolicyEngine US, which cites the CMS fact sheet for 2026, and RetireGolden.
medicare:
  age: 65
  # Parts B and D together, for one person, if the income of two years before was above each tier.
  surcharges: [1148.40, 2884.80, 4620.00, 6355.20, 6936.00]
  single: [109000, 137000, 171000, 205000, 499999.99]
  joint: [218000, 274000, 342000, 410000, 749999.99]
  top_tier_fixed_through: 2027

# Sources: RetireGolden and Owl, August 2026; the Uniform Lifetime Table is 26 CFR 1.401(a)(9)-9(c).
accounts:
  penalty: 10%
  penalty_until: 59.5
  rmd_age: {1900: 72, 1951: 73, 1960: 75}   # by the first year of birth to which it applies
  rmd_divisors:                 # by age; the last serves for all later ages
    first_age: 72
    values:
        [27.4, 26.5, 25.5, 24.6, 23.7, 22.9, 22.0, 21.1,
         20.2, 19.4, 18.5, 17.7, 16.8, 16.0, 15.2, 14.4, 13.7, 12.9,
         12.2, 11.5, 10.8, 10.1, 9.5, 8.9, 8.4, 7.8, 7.3, 6.8,
         6.4, 6.0, 5.6, 5.2, 4.9, 4.6, 4.3, 4.1, 3.9, 3.7,
         3.5, 3.4, 3.3, 3.1, 3.0, 2.9, 2.8, 2.7, 2.5, 2.3, 2.0]

annuities:
  qlac_limit: 210000            # a person. Source: RetireGolden, which cites IRS Notice 2025-67
  qlac_latest_start: 85
  survivors:                    # by age: 26 CFR 1.72-7(c), which gives Tables V and VI of 1.72-9
    first_age: 50
    values:
        [968447, 966000, 963313, 960375, 957175, 953705, 949954, 945912, 941568, 936908,
         931903, 926451, 920540, 914090, 907011, 899221, 890428, 880797, 870298, 858904,
         846565, 832316, 816861, 800078, 781837, 762012, 740743, 717689, 692780, 665977,
         637260, 607339, 575531, 541919, 506647, 469931, 432459, 394138, 355393, 316712,
         278663, 242020, 207150, 174602, 144828, 118151, 94871.7, 74863.6, 58042.2, 44176.1,
         32956.4, 24044.8, 17104.1, 11815.5, 7886.75, 5054.94, 3086.95, 1778.82, 955.465, 470.955,
         208.668, 80.7899, 26.2340, 6.69620, 1.19385, 0.111460]
