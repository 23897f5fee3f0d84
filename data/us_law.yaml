# The figures of US federal law that a household's plan uses. Amounts are dollars a year.
#
# Each figure lists its `values` by the first year to which they apply, and the earliest value also serves
# for the years before it. A value is a number, a list, a pair for `single` and `joint` returns, or a table
# by age or by year of birth, in which each row serves until the next. An `indexed` figure follows prices
# after its last known year. Any other amount is fixed in dollars, so inflation erodes it.
#
# A `source` names the law, and then in parentheses where the figure was read:
#   TC   Tax-Calculator 6.8.0            OSS  Open Social Security, August 2026
#   PE   PolicyEngine US 2.145.7         RG   RetireGolden, August 2026
#   Owl  the Owl planner, August 2026
# "Quoted" means that at least two independent public quotations of the official notice agree. Of the
# official texts, only 26 CFR 1.72 and 1.401(a)(9)-9, 20 CFR 404.415 to 404.441, and the sections of SSA's
# manual (POMS) that the code cites were read in the original.

# Form 1040

ordinary_rates:
  source: 26 U.S.C. §1(j) (TC, PE)
  values: {2026: [10%, 12%, 22%, 24%, 32%, 35%, 37%]}
brackets:  # The taxable income above which each of those rates applies.
  source: Rev. Proc. 2025-32 (TC, PE); Rev. Proc. 2026-35 (PE)
  indexed: true
  values:
    2026:
      single: [0, 12400, 50400, 105700, 201775, 256225, 640600]
      joint: [0, 24800, 100800, 211400, 403550, 512450, 768700]
    2027:
      single: [0, 12800, 52025, 109125, 208325, 264550, 661375]
      joint: [0, 25600, 104050, 218250, 416650, 529100, 793650]
gains_rates:  # These apply to qualified dividends and long-term gains, which are untaxed below the first bracket.
  source: 26 U.S.C. §1(h) (TC, PE)
  values: {2026: [15%, 20%]}
gains_brackets:
  source: Rev. Proc. 2025-32 (TC, PE); Rev. Proc. 2026-35 (PE)
  indexed: true
  values:
    2026: {single: [49450, 545500], joint: [98900, 613700]}
    2027: {single: [51050, 563200], joint: [102100, 633600]}
standard_deduction:
  source: 26 U.S.C. §63(c); Rev. Proc. 2025-32 (TC, PE); Rev. Proc. 2026-35 (PE)
  indexed: true
  values:
    2026: {single: 16100, joint: 32200}
    2027: {single: 16600, joint: 33200}
senior_age:
  source: 26 U.S.C. §63(f) (TC, PE)
  values: {2026: 65}
additional_standard_deduction:  # Each person of that age gets it.
  source: 26 U.S.C. §63(f); Rev. Proc. 2025-32 (TC, PE); Rev. Proc. 2026-35 (PE)
  indexed: true
  values:
    2026: {single: 2050, joint: 1650}
    2027: {single: 2100, joint: 1700}
senior_deduction:  # Each person of that age gets this too, but only from 2025 to 2028.
  source: Public Law 119-21 (TC, PE)
  values: {2024: 0, 2025: 6000, 2029: 0}
senior_phase_out_start:
  source: Public Law 119-21 (TC, PE)
  values: {2025: {single: 75000, joint: 150000}}
senior_phase_out_rate:
  source: Public Law 119-21 (TC, PE)
  values: {2025: 6%}
medical_expense_floor:  # Someone who itemizes deducts the medical expenses above this share of their AGI.
  source: 26 U.S.C. §213(a) (PE, RG)
  values: {2026: 7.5%}
benefit_thresholds:  # The base amount and the adjusted base amount, above which Social Security is taxed.
  source: 26 U.S.C. §86(c) (TC, PE)
  values: {2026: {single: [25000, 34000], joint: [32000, 44000]}}
benefit_inclusion_rates:
  source: 26 U.S.C. §86(a) (TC, PE)
  values: {2026: [50%, 85%]}
niit_rate:  # This is the net investment income tax.
  source: 26 U.S.C. §1411 (TC, PE)
  values: {2026: 3.8%}
niit_threshold:
  source: 26 U.S.C. §1411 (TC, PE)
  values: {2026: {single: 200000, joint: 250000}}
amt_exemption:  # This is the alternative minimum tax.
  source: 26 U.S.C. §55(d); Rev. Proc. 2025-32 (TC, PE); Rev. Proc. 2026-35 (PE, quoted)
  indexed: true
  values: {2026: {single: 90100, joint: 140200}, 2027: {single: 93000, joint: 144700}}
amt_phase_out_start:
  source: 26 U.S.C. §55(d); Public Law 119-21 (TC, PE); Rev. Proc. 2026-35 (PE, quoted)
  indexed: true
  values: {2026: {single: 500000, joint: 1000000}, 2027: {single: 515950, joint: 1031900}}
amt_phase_out_rate:
  source: Public Law 119-21 (TC)
  values: {2026: 50%}
amt_rates:
  source: 26 U.S.C. §55(b) (TC)
  values: {2026: [26%, 28%]}
amt_bracket:
  source: Rev. Proc. 2025-32 (TC); Rev. Proc. 2026-35 (PE, quoted)
  indexed: true
  values: {2026: 244500, 2027: 252500}
gift_deduction:  # Someone who does not itemize may deduct this much of their gifts to charity.
  source: 26 U.S.C. §170(p) (PE)
  values: {2025: {single: 0, joint: 0}, 2026: {single: 1000, joint: 2000}}
gift_floor:  # Someone who itemizes deducts the gifts between these two shares of their AGI.
  source: 26 U.S.C. §170(b)(1)(I) (PE)
  values: {2026: 0.5%}
gift_limit:
  source: 26 U.S.C. §170(b)(1)(G) (model-recalled)
  values: {2026: 60%}
itemized_reduction:  # Itemized deductions lose this share, as far as they offset income in the top bracket.
  source: 26 U.S.C. §68 (TC)
  values: {2025: 0, 2026: 2/37}
loss_limit:  # A capital loss may offset this much other income in a year.
  source: 26 U.S.C. §1211(b) (TC)
  values: {2026: 3000}

# Pay

payroll_rates:  # The employee's rates for Social Security, for Medicare, and for Medicare on high pay.
  source: 26 U.S.C. §3101 (PE)
  values: {2026: [6.2%, 1.45%, 0.9%]}
payroll_wage_base:
  source: SSA's notices for 2026 (PE) and 2027 (quoted)
  indexed: true
  values: {2026: 184500, 2027: 192300}
payroll_high_pay:
  source: 26 U.S.C. §3101(b)(2) (PE)
  values: {2026: {single: 200000, joint: 250000}}
deferral_limit:  # An employee may put this much into a workplace plan.
  source: IRS Notice 2025-67 (PE, RG); Notice 2026-66 (quoted)
  indexed: true
  values: {2026: 24500, 2027: 25500}
catch_up:  # And this much more, from 50, and instead from 60 to 63.
  source: IRS Notice 2025-67 (PE, RG); Notice 2026-66 (quoted)
  indexed: true
  values: {2026: [8000, 11250], 2027: [8500, 11750]}
roth_catch_up_pay:  # Above this pay, the catch-up must go to Roth.
  source: IRS Notice 2025-67 (RG); Notice 2026-66 (quoted once)
  indexed: true
  values: {2026: 150000, 2027: 155000}
workplace_limit:  # The employer's and the employee's contributions together, apart from the catch-up.
  source: IRS Notice 2025-67 (PE, RG); Notice 2026-66 (quoted)
  indexed: true
  values: {2026: 72000, 2027: 75000}
ira_limit:  # The limit, and its catch-up from 50.
  source: IRS Notice 2025-67 (PE, RG); Notice 2026-66 (quoted)
  indexed: true
  values: {2026: [7500, 1100], 2027: [7500, 1100]}

# The premium tax credit

poverty_line:  # For the first person, and for each other one. A year's credit follows the line of the year before.
  source: The HHS poverty guidelines (PE, RG)
  indexed: true
  values: {2025: [15650, 5500], 2026: [15960, 5680]}
alaska_poverty_line:
  source: The HHS poverty guidelines (PE, RG)
  indexed: true
  values: {2025: [19550, 6880], 2026: [19950, 7100]}
hawaii_poverty_line:
  source: The HHS poverty guidelines (PE, RG)
  indexed: true
  values: {2025: [17990, 6330], 2026: [18360, 6530]}
credit_incomes:  # In percent of the poverty line. The first is the credit's floor, and the last is its cliff.
  source: 26 U.S.C. §36B(b)(3) (PE, RG)
  values: {2026: [100, 132, 133, 150, 200, 250, 300, 400]}
credit_percentages:  # The share of each of those incomes that the household pays for the benchmark plan.
  source: Rev. Proc. 2025-25 (PE, RG); for 2027, PE
  values:
    2026: [2.10%, 2.10%, 3.14%, 4.19%, 6.60%, 8.44%, 9.96%, 9.96%]
    2027: [2.15%, 2.15%, 3.23%, 4.30%, 6.78%, 8.66%, 10.22%, 10.22%]
benchmark_premium:  # The national average at 40.
  source: KFF (PE)
  indexed: true
  values: {2025: 5964, 2026: 7500, 2027: 8436}
age_curve:  # A premium by age, over that at 21. It is linear between these ages.
  source: The federal default curve of CMS (PE)
  values:
    2026:
      {21: 1, 40: 1.278, 45: 1.444, 50: 1.786, 51: 1.865, 52: 1.952, 53: 2.040, 54: 2.135, 55: 2.230, 56: 2.333,
       57: 2.437, 58: 2.548, 59: 2.603, 60: 2.714, 61: 2.810, 62: 2.873, 63: 2.952, 64: 3}

# Medicare's income-related monthly adjustment amount (IRMAA)

medicare_age:
  source: 42 U.S.C. §1395o (RG)
  values: {2026: 65}
irmaa_tiers:  # The income of two years before, above which each amount is due.
  source: 42 U.S.C. §1395r(i); the CMS fact sheets for 2026 (PE, RG) and of 17 November 2026 (quoted)
  indexed: true
  values:
    2026:
      single: [109000, 137000, 171000, 205000, 499999.99]
      joint: [218000, 274000, 342000, 410000, 749999.99]
    2027:
      single: [112000, 141000, 177000, 212000, 499999.99]
      joint: [224000, 282000, 354000, 424000, 749999.99]
irmaa_top_tier_fixed_through:
  source: 42 U.S.C. §1395r(i) (RG)
  values: {2026: 2027}
irmaa_amounts:  # Parts B and D together, for one person.
  source: The CMS fact sheets for 2026 (PE, RG) and of 17 November 2026 (quoted)
  indexed: true
  values:
    2026: [1148.40, 2884.80, 4620.00, 6355.20, 6936.00]
    2027: [1189.20, 2989.20, 4788.00, 6586.80, 7185.60]

# Medicaid

medicaid_spousal_allowance:  # The least and the most of the savings that the spouse of someone in care keeps.
  source: 42 U.S.C. §1396r-5(f)(2) (PE)
  indexed: true
  values: {2026: [32532, 162660]}

# Retirement accounts and annuities

early_distribution_rate:
  source: 26 U.S.C. §72(t) (RG)
  values: {2026: 10%}
hsa_penalty_rate:  # This is due before the age below, on what an HSA pays for anything but medical care.
  source: 26 U.S.C. §223(f)(4); IRS Publication 969
  values: {2026: 20%}
hsa_penalty_age:
  source: 26 U.S.C. §223(f)(4); IRS Publication 969
  values: {2026: 65}
heirs_deadline:  # Most heirs must empty an IRA within this many years after that of a death, from the next on.
  source: 26 U.S.C. §401(a)(9)(H) (RG)
  values: {2026: 10}
heirs_deadline_since:
  source: Public Law 116-94 (RG)
  values: {2026: 2020}
early_distribution_age:
  source: 26 U.S.C. §72(t) (RG)
  values: {2026: 59.5}
rmd_age:  # By year of birth.
  source: 26 U.S.C. §401(a)(9)(C) (RG, Owl)
  values: {2026: {1900: 72, 1951: 73, 1960: 75}}
rmd_divisors:  # The Uniform Lifetime Table, by age.
  source: 26 CFR 1.401(a)(9)-9(c) (RG, Owl)
  values:
    2026:
      {72: 27.4, 73: 26.5, 74: 25.5, 75: 24.6, 76: 23.7, 77: 22.9, 78: 22.0, 79: 21.1, 80: 20.2, 81: 19.4,
       82: 18.5, 83: 17.7, 84: 16.8, 85: 16.0, 86: 15.2, 87: 14.4, 88: 13.7, 89: 12.9, 90: 12.2, 91: 11.5,
       92: 10.8, 93: 10.1, 94: 9.5, 95: 8.9, 96: 8.4, 97: 7.8, 98: 7.3, 99: 6.8, 100: 6.4, 101: 6.0,
       102: 5.6, 103: 5.2, 104: 4.9, 105: 4.6, 106: 4.3, 107: 4.1, 108: 3.9, 109: 3.7, 110: 3.5, 111: 3.4,
       112: 3.3, 113: 3.1, 114: 3.0, 115: 2.9, 116: 2.8, 117: 2.7, 118: 2.5, 119: 2.3, 120: 2.0}
rmd_mortality:  # By age. The Single Life and the Joint and Last Survivor Table follow from these chances of dying.
  source: 26 CFR 1.401(a)(9)-9(e)
  values:
    2026:
      {18: 0.000293, 19: 0.000304, 20: 0.000313, 21: 0.000343, 22: 0.000377, 23: 0.000421, 24: 0.000466,
       25: 0.000520, 26: 0.000581, 27: 0.000630, 28: 0.000677, 29: 0.000720, 30: 0.000763, 31: 0.000799,
       32: 0.000824, 33: 0.000833, 34: 0.000830, 35: 0.000823, 36: 0.000819, 37: 0.000824, 38: 0.000836,
       39: 0.000853, 40: 0.000879, 41: 0.000909, 42: 0.000945, 43: 0.000980, 44: 0.001019, 45: 0.001065,
       46: 0.001132, 47: 0.001225, 48: 0.001345, 49: 0.001485, 50: 0.001656, 51: 0.001874, 52: 0.002121,
       53: 0.002397, 54: 0.002701, 55: 0.003032, 56: 0.003390, 57: 0.003774, 58: 0.004181, 59: 0.004613,
       60: 0.005071, 61: 0.005554, 62: 0.006071, 63: 0.006624, 64: 0.007225, 65: 0.007884, 66: 0.008238,
       67: 0.008659, 68: 0.009163, 69: 0.009767, 70: 0.010491, 71: 0.011358, 72: 0.012385, 73: 0.013598,
       74: 0.015014, 75: 0.016670, 76: 0.018587, 77: 0.020815, 78: 0.023391, 79: 0.026387, 80: 0.029850,
       81: 0.033883, 82: 0.038544, 83: 0.043880, 84: 0.049956, 85: 0.056799, 86: 0.064436, 87: 0.072882,
       88: 0.082137, 89: 0.092172, 90: 0.102919, 91: 0.114344, 92: 0.126605, 93: 0.139936, 94: 0.154844,
       95: 0.171902, 96: 0.187210, 97: 0.204659, 98: 0.222921, 99: 0.241884, 100: 0.261476, 101: 0.281536,
       102: 0.301847, 103: 0.322371, 104: 0.342940, 105: 0.361261, 106: 0.372886, 107: 0.381098, 108: 0.383358,
       109: 0.385709, 110: 0.388092, 111: 0.390353, 112: 0.392822, 113: 0.395188, 114: 0.397567, 115: 0.4,
       116: 0.4, 117: 0.4, 118: 0.4, 119: 0.4, 120: 0.4}
separation_age:  # An employer's plan pays without the penalty if the job ended in the year of this age, or later.
  source: 26 U.S.C. §72(t)(2)(A)(v) (RG)
  values: {2026: 55}
qcd_age:  # From this age, an IRA may give to charity free of tax, by a qualified charitable distribution.
  source: 26 U.S.C. §408(d)(8) (RG)
  values: {2026: 70.5}
qcd_limit:
  source: IRS Notice 2025-67 (RG); Notice 2026-66 (quoted once)
  indexed: true
  values: {2026: 111000, 2027: 114000}
qlac_limit:  # The most that one person may put into qualifying longevity annuity contracts.
  source: IRS Notice 2025-67 (RG)
  indexed: true
  values: {2026: 210000}
qlac_limit_step:  # The limit is rounded down to a multiple of this.
  source: IRS Notice 2025-67 (RG)
  values: {2026: 10000}
qlac_latest_start:
  source: 26 CFR 1.401(a)(9)-6(q) (RG)
  values: {2026: 85}
annuitant_survivors:  # By age. Tables V and VI of 26 CFR 1.72-9 follow from these.
  source: 26 CFR 1.72-7(c)
  values:
    2026:
      {50: 968447, 51: 966000, 52: 963313, 53: 960375, 54: 957175, 55: 953705,
       56: 949954, 57: 945912, 58: 941568, 59: 936908, 60: 931903, 61: 926451,
       62: 920540, 63: 914090, 64: 907011, 65: 899221, 66: 890428, 67: 880797,
       68: 870298, 69: 858904, 70: 846565, 71: 832316, 72: 816861, 73: 800078,
       74: 781837, 75: 762012, 76: 740743, 77: 717689, 78: 692780, 79: 665977,
       80: 637260, 81: 607339, 82: 575531, 83: 541919, 84: 506647, 85: 469931,
       86: 432459, 87: 394138, 88: 355393, 89: 316712, 90: 278663, 91: 242020,
       92: 207150, 93: 174602, 94: 144828, 95: 118151, 96: 94871.7, 97: 74863.6,
       98: 58042.2, 99: 44176.1, 100: 32956.4, 101: 24044.8, 102: 17104.1, 103: 11815.5,
       104: 7886.75, 105: 5054.94, 106: 3086.95, 107: 1778.82, 108: 955.465, 109: 470.955,
       110: 208.668, 111: 80.7899, 112: 26.234, 113: 6.6962, 114: 1.19385, 115: 0.11146,
       116: 0}

# Social Security

full_retirement_months:  # The full retirement age in months, by year of birth: 780 is 65, and 804 is 67.
  source: 42 U.S.C. §416(l) (PE, OSS)
  values:
    2026:
      {1900: 780, 1938: 782, 1939: 784, 1940: 786, 1941: 788, 1942: 790, 1943: 792,
       1955: 794, 1956: 796, 1957: 798, 1958: 800, 1959: 802, 1960: 804}
first_reduction_months:
  source: 20 CFR 404.410 (PE, OSS)
  values: {2026: 36}
retirement_reductions:  # The reduction for each of those first months of an early claim, and for each further one.
  source: 20 CFR 404.410(a) (PE, OSS)
  values: {2026: [5/900, 5/1200]}
spousal_reductions:
  source: 20 CFR 404.410(b) (OSS)
  values: {2026: [25/3600, 5/1200]}
survivor_reduction:  # The reduction for a claim at 60.
  source: 20 CFR 404.410(c) (OSS)
  values: {2026: 28.5%}
survivor_limit:  # An early claim limits a survivor's benefit, but never to less than this share of the PIA.
  source: 42 U.S.C. §402(e)(2)(D) (OSS, RG)
  values: {2026: 82.5%}
spousal_share:
  source: 42 U.S.C. §402(b)(2) (OSS)
  values: {2026: 50%}
delayed_retirement_credit:  # The increase for each month of a late claim, for people born from 1943 on.
  source: 42 U.S.C. §402(w)(6) (PE, OSS)
  values: {2026: 2/300}
earnings_test_limit:
  source: 20 CFR 404.430; SSA's notices for 2026 (PE, OSS) and 2027 (quoted)
  indexed: true
  values: {2026: 24480, 2027: 25560}
earnings_test_rate:
  source: 42 U.S.C. §403(f) (PE, OSS)
  values: {2026: 50%}
last_earnings_test_limit:  # These two apply in the year of full retirement age.
  source: 20 CFR 404.430; SSA's notice for 2026 (PE, OSS); for 2027, computed from the wage index
  indexed: true
  values: {2026: 65160, 2027: 67920}
last_earnings_test_rate:
  source: 42 U.S.C. §403(f) (PE, OSS)
  values: {2026: 1/3}
credits_needed:  # The yearly figures behind the PIA are in ssa_wage_index.csv.
  source: 42 U.S.C. §414(a) (ssa.tools)
  values: {2026: 40}
computation_years:
  source: 42 U.S.C. §415(b) (PE, ssa.tools)
  values: {2026: 35}
pia_rates:
  source: 42 U.S.C. §415(a) (PE, ssa.tools)
  values: {2026: [90%, 32%, 15%]}
trust_fund_cut:  # A projection, not law: the retirement fund runs out in the last quarter of 2032.
  source: The Trustees' report of 9 June 2026 (quoted)
  values: {2026: 0, 2033: 22%}
