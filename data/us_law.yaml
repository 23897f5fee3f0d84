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
