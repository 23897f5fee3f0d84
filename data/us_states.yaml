# The income tax of each state and DC, as one formula. Amounts are dollars a year.
#
# The figures are those of `year`, with the changes that were enacted by then for later years. They were compiled from
# the states' laws and forms as PolicyEngine US 2.145.7 records them. A few small ones are model-recalled, and so are the
# `ira_age` of AR, CO and SC, and the treatment of losses in NJ. Some indexed amounts are PolicyEngine's projections.
#
# A state starts from the federal adjusted gross income (AGI), takes its `deductions` in order, applies its `rates`,
# and takes its `credits` in order. Social Security and the interest of US Treasury bonds are deducted first, unless
# the state has `taxes_benefits`, in which case only the interest is.
#
#   rates           The rate above each taxable income. A couple has `joint_rates`, or `doubled` brackets, or these.
#   gains_rates     Long-term gains have these rates, on top of the other income, where that is cheaper.
#   later           By year, the rates that take the place of those three.
#   apart           Spouses are taxed apart, at the single rates, where that is cheaper.
#   indexed         The brackets and allowances follow prices. An allowance may say otherwise for itself.
#   medicaid        Below this share of the poverty line, Medicaid or a Basic Health Program takes the place of the
#                   premium tax credit. It is 138% by default, and 0 where there is no such cover.
#   local_tax       Every county taxes income too.
#   exempts_public_pensions  Its own and federal pensions are exempt. A household says so with `state_taxed`.
#   rates_by_age    If false, health insurance costs the same at every age.
#   error           The mean error, in dollars, on tests/reference/state_tax_cases.csv, where it is $40 or more.
#
# A deduction or a credit is an allowance with these keys. A pair is for a single and a joint return.
#
#   amount          The most that it can be. A credit below zero is a surtax.
#   of, share       It is this share of these things: benefits (the part that is taxed federally), pension, ira,
#                   conversions, wages, interest, dividends, gains, standard and senior (the federal deductions),
#                   federal_tax, deferrals (to a workplace plan), losses (carried over), or tax (the state's own, so far).
#   wages_up_to     So much of a person's wages counts too.
#   each            The amount is for each person, and is limited by their own income.
#   pooled          The amount is for each person, and a couple shares the total.
#   age, under      Only people of these ages count.
#   ira_age         Below this age, ira and conversions do not count.
#   since, through  It holds from the first of these years to the last.
#   less            The amount falls by the person's `benefits` or `gross_benefits`.
#   until           It ends above this income.
#   scale           It is multiplied by this factor, which is linear between these incomes. See also `joint_scale`.
#   reduced, above  It falls by this share of the income above that.
#   by              That income is the `agi`, or the AGI `without_benefits`, or the `state_agi` that is left after
#                   the deductions of income so far, or the state's `taxable` income.
year: 2026
states:
  AK: {name: Alaska, poverty_line: alaska_poverty_line}
  AL:
    name: Alabama
    exempts_public_pensions: true
    medicaid: 0
    rates: {0: 2%, 500: 4%, 3000: 5%}
    doubled: true
    deductions:
      - {of: [pension]}
      - {of: [ira, conversions], amount: 6000, each: true, age: 65}
      - {amount: [3000, 8500], by: state_agi, scale: {25500: 1, 35500: 0.8333}, joint_scale: {25500: 1, 35500: 0.5882}}
      - {amount: 1500, each: true}
      - {of: [federal_tax]}
  AR:
    name: Arkansas
    error: 50
    indexed: true
    apart: true
    rates: {0: 0, 5800: 2%, 11500: 3%, 16500: 3.4%, 27200: 3.7%}
    deductions:
      - {of: [pension, ira, conversions], amount: 6000, each: true, indexed: false, ira_age: 60}
      - {of: [gains], share: 50%}
      - {amount: 2520, each: true}
    credits:
      - {amount: -297, by: taxable, scale: {97500: 0, 100500: 1}, joint_scale: {120000: 0, 160000: 1, 200000: 1, 300000: 2}}
      - {amount: 29, each: true}
      - {amount: 60, each: true, by: taxable, until: [27000, 54000]}
  AZ:
    name: Arizona
    community_property: true
    rates: {0: 2.5%}
    deductions:
      - {of: [gains], share: 25%}
      - {amount: [16100, 32200], indexed: true, through: 2026}
      - {amount: [16600, 33200], indexed: true, since: 2027}
      - {of: [senior]}
      - {amount: 2100, each: true, age: 65}
  CA:
    name: California
    community_property: true
    indexed: true
    rates: {0: 1%, 11456: 2%, 27157: 4%, 42861: 6%, 59498: 8%, 75197: 9.3%, 384109: 10.3%, 460927: 11.3%, 768213: 12.3%, 1000000: 13.3%}
    joint_rates: {0: 1%, 22912: 2%, 54314: 4%, 85722: 6%, 118996: 8%, 150394: 9.3%, 768218: 10.3%, 921854: 11.3%, 1000000: 12.3%, 1536426: 13.3%}
    deductions:
      - {amount: 5900, each: true}
    credits:
      - {amount: 158, each: true, scale: {260722: 1, 326555: 0}, joint_scale: {521449: 1, 587282: 0}}
      - {amount: 158, each: true, age: 65, scale: {260722: 1, 326555: 0}, joint_scale: {521449: 1, 587282: 0}}
  CO:
    name: Colorado
    taxes_benefits: true
    rates: {0: 4.4%}
    deductions:
      - {of: [benefits], age: 65}
      - {of: [pension, ira, conversions], amount: 24000, each: true, age: 65, less: benefits}
      - {of: [benefits], age: 55, under: 65, until: [75000, 95000]}
      - {of: [benefits], amount: 20000, each: true, age: 55, under: 65, scale: {75000: 0, 75001: 1}, joint_scale: {95000: 0, 95001: 1}}
      - {of: [pension, ira, conversions], amount: 20000, each: true, age: 55, under: 65, less: benefits, ira_age: 60}
      - {of: [standard, senior], until: 300000}
      - {amount: [1000, 2000], scale: {300000: 0, 300001: 1}}
  CT:
    name: Connecticut
    taxes_benefits: true
    rates: {0: 2%, 10000: 4.5%, 50000: 5.5%, 100000: 6%, 200000: 6.5%, 250000: 6.9%, 500000: 6.99%}
    doubled: true
    deductions:
      - {of: [benefits], scale: {74999: 1, 75000: 0.706}, joint_scale: {99999: 1, 100000: 0.706}}
      - of: [pension, ira]
        scale: {74999: 1, 75000: 0.925, 88750: 0.1, 92500: 0.05, 99999: 0.02, 100000: 0}
        joint_scale: {99999: 1, 100000: 0.925, 127500: 0.1, 135000: 0.05, 149999: 0.02, 150000: 0}
      - {amount: [15000, 24000], by: state_agi, reduced: 100%, above: [29500, 47500]}
    credits:
      - {amount: [-250, -500], by: state_agi, scale: {54000: 0, 104000: 1, 152500: 2}, joint_scale: {98000: 0, 148000: 1, 205000: 1, 305000: 2}}
      - {amount: [-2700, -5400], by: state_agi, scale: {197500: 0, 347500: 1, 500000: 1, 545000: 1.167}, joint_scale: {395000: 0, 695000: 1, 1000000: 1, 1090000: 1.167}}
      - of: [tax]
        by: state_agi
        scale: {18500: 0.75, 22500: 0.35, 24750: 0.35, 26750: 0.15, 31000: 0.15, 33500: 0.1, 59750: 0.1, 64750: 0}
        joint_scale: {29750: 0.75, 33750: 0.35, 39750: 0.35, 41750: 0.15, 49750: 0.15, 52250: 0.1, 95750: 0.1, 100750: 0}
  DC:
    name: District of Columbia
    error: 82
    medicaid: 200%
    apart: true
    rates: {0: 4%, 10000: 6%, 40000: 6.5%, 60000: 8.5%, 250000: 9.25%, 500000: 9.75%, 1000000: 10.75%}
    deductions:
      - {amount: [15300, 30650], indexed: true}
      - {amount: [2050, 1650], each: true, age: 65, indexed: true}
  DE:
    name: Delaware
    apart: true
    rates: {0: 0, 2000: 2.2%, 5000: 3.9%, 10000: 4.8%, 20000: 5.2%, 25000: 5.55%, 60000: 6.6%}
    deductions:
      - {of: [pension, ira, conversions, interest, dividends, gains], amount: 12500, each: true, age: 60}
      - {of: [pension], amount: 2000, each: true, under: 60}
      - {amount: 3250, each: true}
      - {amount: 2500, each: true, age: 65}
    credits:
      - {amount: 110, each: true}
      - {amount: 110, each: true, age: 60}
  FL: {name: Florida, medicaid: 0}
  GA:
    name: Georgia
    medicaid: 0
    rates: {0: 4.99%}
    deductions:
      - {of: [pension, ira, conversions, interest, dividends, gains], wages_up_to: 5000, amount: 35000, each: true, age: 62, under: 65}
      - {of: [pension, ira, conversions, interest, dividends, gains], wages_up_to: 5000, amount: 65000, each: true, age: 65, through: 2026}
      - {of: [pension, ira, conversions, interest, dividends, gains], wages_up_to: 5000, amount: 70000, each: true, age: 65, since: 2027}
      - {amount: [15000, 30000]}
  HI:
    name: Hawaii
    exempts_public_pensions: true
    poverty_line: hawaii_poverty_line
    rates: {0: 1.4%, 9600: 3.2%, 14400: 5.5%, 19200: 6.4%, 24000: 6.8%, 36000: 7.2%, 48000: 7.6%, 125000: 7.9%, 175000: 8.25%, 225000: 9%, 275000: 10%, 325000: 11%}
    doubled: true
    gains_rates: {0: 7.25%}
    later:
      2027:
        rates: {0: 1.4%, 14400: 2.5%, 19200: 5%, 24000: 6.4%, 36000: 6.8%, 48000: 7.2%, 125000: 7.6%, 175000: 8.25%, 225000: 9%, 275000: 10%, 325000: 11%, 500000: 13%}
        gains_rates: {0: 7.25%}
      2029:
        rates: {0: 1.4%, 19200: 2.5%, 24000: 5%, 36000: 6.4%, 48000: 6.8%, 125000: 7.2%, 175000: 8.25%, 225000: 9%, 275000: 10%, 325000: 11%, 500000: 13%}
        gains_rates: {0: 7.25%}
    deductions:
      - {of: [pension]}
      - {amount: [8000, 16000], through: 2027}
      - {amount: [9000, 18000], since: 2028, through: 2029}
      - {amount: [10000, 20000], since: 2030, through: 2030}
      - {amount: [12000, 24000], since: 2031}
      - {amount: 1144, each: true}
      - {amount: 1144, each: true, age: 65}
  IA:
    name: Iowa
    rates: {0: 3.8%}
    deductions:
      - {of: [pension, ira, conversions], age: 55}
      - {of: [standard, senior]}
    credits:
      - {amount: 40, each: true}
      - {amount: 20, each: true, age: 65}
  ID:
    name: Idaho
    community_property: true
    indexed: true
    rates: {0: 0, 4923: 5.3%}
    doubled: true
    deductions:
      - {of: [standard, senior]}
  IL:
    name: Illinois
    rates: {0: 4.95%}
    deductions:
      - {of: [pension, ira, conversions]}
      - {amount: 2925, each: true, until: [250000, 500000], indexed: true}
      - {amount: 1000, each: true, age: 65, until: [250000, 500000]}
  IN:
    name: Indiana
    local_tax: true
    rates: {0: 2.95%}
    later: {2027: {rates: {0: 2.9%}}}
    deductions:
      - {amount: 1000, each: true}
      - {amount: 1000, each: true, age: 65}
      - {amount: 500, each: true, age: 65, until: 40000}
  KS:
    name: Kansas
    exempts_public_pensions: true
    medicaid: 0
    rates: {0: 5.2%, 23000: 5.58%}
    doubled: true
    deductions:
      - {amount: [3605, 8240]}
      - {amount: [850, 700], each: true, age: 65}
      - {amount: 9160, each: true}
  KY:
    name: Kentucky
    rates: {0: 3.5%}
    deductions:
      - {of: [pension, ira, conversions], amount: 31110, each: true}
      - {amount: 3360, each: true, indexed: true}
    credits:
      - {amount: 40, each: true, age: 65}
      - {of: [tax], by: agi, scale: {15960: 1, 21227: 0}, joint_scale: {21640: 1, 28781: 0}, indexed: true}
  LA:
    name: Louisiana
    exempts_public_pensions: true
    community_property: true
    indexed: true
    rates: {0: 3%}
    deductions:
      - {of: [pension, ira, conversions], amount: 12324, each: true, age: 65}
      - {amount: 12838, each: true}
  MA:
    name: Massachusetts
    exempts_public_pensions: true
    rates: {0: 5%, 1107750: 9%}
    deductions:
      - {of: [wages], share: 7.65%, amount: 2000, each: true}
      - {amount: 4400, each: true}
      - {amount: 700, each: true, age: 65}
    credits:
      - {of: [tax], by: state_agi, scale: {8000: 1, 11000: 0}, joint_scale: {16400: 1, 22500: 0}}
  MD:
    name: Maryland
    local_tax: true
    rates: {0: 2%, 1000: 3%, 2000: 4%, 3000: 4.75%, 100000: 5%, 125000: 5.25%, 150000: 5.5%, 250000: 5.75%, 500000: 6.25%, 1000000: 6.5%}
    joint_rates: {0: 2%, 1000: 3%, 2000: 4%, 3000: 4.75%, 150000: 5%, 175000: 5.25%, 225000: 5.5%, 300000: 5.75%, 600000: 6.25%, 1200000: 6.5%}
    deductions:
      - {of: [pension], amount: 40600, each: true, age: 65, less: gross_benefits, indexed: true}
      - {amount: [3400, 6850], indexed: true}
      - {amount: [0, 1200]}
      - {amount: 1000, each: true, age: 65}
      - amount: 3200
        each: true
        scale: {100000: 1, 100001: 0.5, 125000: 0.5, 125001: 0.25, 150000: 0.25, 150001: 0}
        joint_scale: {150000: 1, 150001: 0.5, 175000: 0.5, 175001: 0.25, 200000: 0.25, 200001: 0}
    credits:
      - {of: [gains], share: 2%, scale: {350000: 0, 350001: -1}}
      - {amount: [1000, 250], age: 65, until: [100000, 150000]}
      - {amount: [0, 750], each: true, age: 65, until: [100000, 150000]}
  ME:
    name: Maine
    indexed: true
    rates: {0: 5.8%, 27400: 6.75%, 64850: 7.15%, 1000000: 9.15%}
    joint_rates: {0: 5.8%, 54850: 6.75%, 129750: 7.15%, 1500000: 9.15%}
    deductions:
      - {of: [pension, ira], amount: 49824, each: true, ira_age: 60, less: gross_benefits, scale: {127900: 1, 227900: 0}, joint_scale: {255800: 1, 355800: 0}}
      - {amount: [15700, 31400], by: state_agi, scale: {102250: 1, 177250: 0}, joint_scale: {204550: 1, 354550: 0}}
      - {amount: [2050, 1650], each: true, age: 65, by: state_agi, scale: {102250: 1, 177250: 0}, joint_scale: {204550: 1, 354550: 0}}
      - {amount: 5250, each: true, by: state_agi, scale: {341000: 1, 466000: 0}, joint_scale: {409150: 1, 534150: 0}}
  MI:
    name: Michigan
    error: 61
    indexed: true
    rates: {0: 4.25%}
    deductions:
      - {of: [pension, ira, conversions], amount: [67610, 135220], ira_age: 60}
      - {amount: 5900, each: true}
  MN:
    name: Minnesota
    medicaid: 200%
    taxes_benefits: true
    indexed: true
    rates: {0: 5.35%, 33310: 6.8%, 109430: 7.85%, 203150: 9.85%}
    joint_rates: {0: 5.35%, 48700: 6.8%, 193480: 7.85%, 337930: 9.85%}
    deductions:
      - {of: [benefits], scale: {86410: 1, 86411: 0.95, 124410: 0}, joint_scale: {110780: 1, 110781: 0.95, 148780: 0}}
      - {amount: [15300, 30600], scale: {244400: 1, 337800: 0.82, 432000: 0.2}, joint_scale: {244400: 1, 337800: 0.91, 555000: 0.2}}
      - {amount: [2000, 1600], each: true, age: 65}
  MO:
    name: Missouri
    indexed: true
    rates: {0: 0, 1348: 2%, 2696: 2.5%, 4044: 3%, 5392: 3.5%, 6740: 4%, 8088: 4.5%, 9436: 4.7%}
    apart: true
    deductions:
      - {of: [gains]}
      - {of: [pension, ira], amount: 6000, each: true, by: without_benefits, reduced: 100%, above: [25000, 32000], indexed: false}
      - {of: [standard]}
      - {of: [federal_tax], indexed: false, scale: {25000: 0.35, 25001: 0.25, 50000: 0.25, 50001: 0.15, 100000: 0.15, 100001: 0.05, 125000: 0.05, 125001: 0}}
  MS:
    name: Mississippi
    medicaid: 0
    apart: true
    rates: {0: 0, 10000: 4%}
    later:
      2027: {rates: {0: 0, 10000: 3.75%}}
      2028: {rates: {0: 0, 10000: 3.5%}}
      2029: {rates: {0: 0, 10000: 3.25%}}
      2030: {rates: {0: 0, 10000: 3%}}
    deductions:
      - {of: [pension, conversions]}
      - {of: [ira], age: 60}
      - {amount: [8300, 16600]}
      - {amount: 1500, each: true, age: 65}
  MT:
    name: Montana
    taxes_benefits: true
    indexed: true
    rates: {0: 4.7%, 47500: 5.65%}
    gains_rates: {0: 3%, 47500: 4.1%}
    later: {2027: {rates: {0: 4.7%, 65000: 5.4%}, gains_rates: {0: 3%, 65000: 4.1%}}}
    doubled: true
    deductions:
      - {of: [standard, senior]}
      - {amount: 5660, each: true, age: 65}
  NC:
    name: North Carolina
    rates: {0: 3.99%}
    deductions:
      - {amount: [12750, 25500]}
  ND:
    name: North Dakota
    indexed: true
    rates: {0: 0, 49575: 1.95%, 250400: 2.5%}
    joint_rates: {0: 0, 82800: 1.95%, 304850: 2.5%}
    deductions:
      - {of: [dividends, gains], share: 40%}
      - {of: [standard, senior]}
  NE:
    name: Nebraska
    indexed: true
    rates: {0: 2.46%, 4130: 3.51%, 24760: 4.55%}
    later: {2027: {rates: {0: 2.46%, 4233: 3.51%, 25379: 3.99%}}}  # The brackets are those of 2026, indexed at 2.5%.
    doubled: true
    deductions:
      - {amount: [8850, 17700]}
      - {amount: [2050, 1700], each: true, age: 65}
    credits:
      - {amount: 176, each: true}
  NH: {name: New Hampshire}
  NJ:
    name: New Jersey
    error: 45
    rates: {0: 1.4%, 20000: 1.75%, 35000: 3.5%, 40000: 5.525%, 75000: 6.37%, 500000: 8.97%, 1000000: 10.75%}
    joint_rates: {0: 1.4%, 20000: 1.75%, 50000: 2.45%, 70000: 3.5%, 80000: 5.525%, 150000: 6.37%, 500000: 8.97%, 1000000: 10.75%}
    deductions:
      - {of: [pension, ira, conversions, interest, dividends, gains], amount: [75000, 100000], age: 62, by: without_benefits, until: 100000}
      - of: [pension, ira, conversions, interest, dividends, gains]
        share: [37.5%, 50%]
        age: 62
        by: without_benefits
        scale: {100000: 0, 100001: 1, 125000: 1, 125001: 0.5, 150000: 0.5, 150001: 0}
      - {amount: 1000, each: true}
      - {amount: 1000, each: true, age: 65}
      - {of: [losses], share: -100%}
    credits:
      - {of: [tax], by: state_agi, until: [10000, 20000]}
  NM:
    name: New Mexico
    community_property: true
    taxes_benefits: true
    rates: {0: 1.5%, 5500: 3.2%, 16500: 4.3%, 33500: 4.7%, 66500: 4.9%, 210000: 5.9%}
    joint_rates: {0: 1.5%, 8000: 3.2%, 25000: 4.3%, 50000: 4.7%, 100000: 4.9%, 315000: 5.9%}
    deductions:
      - {of: [benefits], until: [100000, 150000]}
      - {of: [gains], amount: 2500}
      - {of: [standard]}
      - {amount: 2500, each: true, scale: {20000: 1, 36667: 0}, joint_scale: {30000: 1, 55000: 0}}
      - {amount: 8000, each: true, age: 65, scale: {17250: 1, 29250: 0}, joint_scale: {28500: 1, 52500: 0}}
  NV: {name: Nevada, community_property: true}
  NY:
    name: New York
    exempts_public_pensions: true
    medicaid: {2026: 250%, 2027: 200%}
    rates_by_age: false
    rates: {0: 3.9%, 8500: 4.4%, 11700: 5.15%, 13900: 5.4%, 80650: 5.9%, 215400: 6.85%, 1077550: 9.65%, 5000000: 10.3%, 25000000: 10.9%}
    joint_rates: {0: 3.9%, 17150: 4.4%, 23600: 5.15%, 27900: 5.4%, 161550: 5.9%, 323200: 6.85%, 2155350: 9.65%, 5000000: 10.3%, 25000000: 10.9%}
    later:
      2027:
        rates: {0: 3.8%, 8500: 4.3%, 11700: 5.05%, 13900: 5.3%, 80650: 5.8%, 215400: 6.85%, 1077550: 9.65%, 5000000: 10.3%, 25000000: 10.9%}
        joint_rates: {0: 3.8%, 17150: 4.3%, 23600: 5.05%, 27900: 5.3%, 161550: 5.8%, 323200: 6.85%, 2155350: 9.65%, 5000000: 10.3%, 25000000: 10.9%}
      2033:
        rates: {0: 3.8%, 8500: 4.3%, 11700: 5.05%, 13900: 5.3%, 80650: 5.8%, 215400: 6.85%, 1077550: 8.82%}
        joint_rates: {0: 3.8%, 17150: 4.3%, 23600: 5.05%, 27900: 5.3%, 161550: 5.8%, 323200: 6.85%, 2155350: 8.82%}
    deductions:
      - {of: [pension, ira, conversions], amount: 20000, each: true, age: 60}
      - {amount: [8000, 16050]}
    credits:  # The state takes back the benefit of its lower brackets.
      - amount: -1
        through: 2026
        by: state_agi
        scale: {107650: 0, 157650: 567, 223400: 567, 265400: 2614, 1085550: 2614, 1127550: 32786}
        joint_scale: {107650: 0, 157650: 333, 177600: 333, 211550: 1140, 339250: 1140, 373200: 4211, 2171400: 4211, 2205350: 64561}
      - amount: -1
        since: 2027
        through: 2032
        by: state_agi
        scale: {107650: 0, 157650: 568, 223400: 568, 265400: 2829, 1085550: 2829, 1127550: 33001}
        joint_scale: {107650: 0, 157650: 333, 177600: 333, 211550: 1141, 339250: 1141, 373200: 4534, 2171400: 4534, 2205350: 64884}
      - amount: -1
        since: 2033
        by: state_agi
        scale: {107650: 0, 157650: 568, 223400: 568, 265400: 2829, 1085550: 2829, 1127550: 24057}
        joint_scale: {107650: 0, 157650: 333, 177600: 333, 211550: 1141, 339250: 1141, 373200: 4534, 2171400: 4534, 2205350: 46995}
  OH:
    name: Ohio
    rates: {0: 0, 26050: 2.75%}
    deductions:
      - {amount: 2400, each: true, by: state_agi, scale: {40000: 1, 40001: 0.896, 80000: 0.896, 80001: 0.792, 500000: 0.792, 500001: 0}}
    credits:
      - {amount: -332, by: taxable, scale: {26050: 0, 26051: 1}}
      - {of: [pension, ira], share: 2.5%, amount: 200, by: taxable, until: 100000}
      - {amount: 50, age: 65, by: taxable, until: 100000}
      - {of: [tax], amount: [0, 13000], by: taxable, scale: {50000: 0.15, 50001: 0.1, 75000: 0.1, 75001: 0.05, 500000: 0.05, 500001: 0}}
  OK:
    name: Oklahoma
    rates: {0: 0, 3750: 2.5%, 4900: 3.5%, 7200: 4.5%}
    doubled: true
    deductions:
      - {of: [pension, ira, conversions], amount: 10000, each: true}
      - {amount: [6350, 12700]}
      - {amount: 1000, each: true}
      - {amount: 1000, each: true, age: 65, until: [15000, 25000]}
  OR:
    name: Oregon
    medicaid: 200%
    indexed: true
    rates: {0: 4.75%, 4550: 6.75%, 11400: 8.75%, 125000: 9.9%}
    doubled: true
    deductions:
      - {of: [federal_tax], amount: 8750, scale: {124999: 1, 125000: 0.9, 147500: 0}, joint_scale: {249999: 1, 250000: 0.9, 295000: 0}}
      - {amount: [2910, 5820]}
      - {amount: [1200, 1000], each: true, age: 65, indexed: false}
    credits:
      - {amount: 263, each: true, until: [100000, 200000]}
  PA:
    name: Pennsylvania
    rates: {0: 3.07%}
    deductions:
      - {of: [pension, conversions]}
      - {of: [ira], age: 60}
      - {of: [deferrals, losses], share: -100%}
    credits:
      - {of: [tax], by: state_agi, scale: {6500: 1, 9000: 0}, joint_scale: {13000: 1, 15500: 0}}
  RI:
    name: Rhode Island
    taxes_benefits: true
    indexed: true
    rates: {0: 3.75%, 82050: 4.75%, 186450: 5.99%}
    deductions:
      - {of: [benefits], age: 67, until: [109450, 136850], through: 2026}
      - {of: [benefits], until: [112186, 140271], since: 2027}  # The limits are those of 2026, indexed at 2.5%.
      - {of: [pension], amount: 50000, each: true, age: 67, until: [109450, 136850]}
      - {amount: 16450, each: true, by: state_agi, scale: {261000: 1, 261001: 0.9, 294525: 0}}
  SC:
    name: South Carolina
    medicaid: 0
    rates: {0: 1.99%, 30000: 5.21%}
    deductions:
      - {of: [gains], share: 44%}
      - {of: [pension, ira, conversions], amount: 3000, each: true, under: 65, ira_age: 60}
      - {amount: 15000, each: true, age: 65}
      - {amount: [15000, 30000], scale: {40000: 1, 95000: 0}, joint_scale: {80000: 1, 190000: 0}}
  SD: {name: South Dakota}
  TN: {name: Tennessee, medicaid: 0}
  TX: {name: Texas, medicaid: 0, community_property: true}
  UT:
    name: Utah
    taxes_benefits: true
    rates: {0: 4.45%}
    credits:
      - {of: [standard], share: 6%, reduced: 1.3%, above: [18696, 37392], indexed: true}
      - {of: [benefits], share: 4.45%, reduced: 2.5%, above: [54000, 90000]}
  VA:
    name: Virginia
    apart: true
    rates: {0: 2%, 3000: 3%, 5000: 5%, 17000: 5.75%}
    deductions:
      - {amount: 12000, each: true, age: 65, by: without_benefits, reduced: 100%, above: [50000, 75000]}
      - {amount: [8750, 17500], through: 2026}
      - {amount: [9200, 18400], since: 2027, through: 2027}
      - {amount: [9300, 18600], since: 2028, through: 2029}
      - {amount: [3000, 6000], since: 2030}
      - {amount: 930, each: true}
      - {amount: 800, each: true, age: 65}
  VT:
    name: Vermont
    taxes_benefits: true
    rates_by_age: false
    indexed: true
    rates: {0: 3.35%, 50750: 6.6%, 122850: 7.6%, 256300: 8.75%}
    joint_rates: {0: 3.35%, 84700: 6.6%, 204750: 7.6%, 312050: 8.75%}
    deductions:
      - {of: [benefits], scale: {55000: 1, 65000: 0}, joint_scale: {70000: 1, 80000: 0}, indexed: false}
      - {of: [gains], amount: 5000, indexed: false}
      - {amount: 13250, each: true}
      - {amount: 1300, each: true, age: 65}
  WA:  # It taxes only large gains.
    name: Washington
    community_property: true
    indexed: true
    rates: {0: 0, 284000: 7%, 1284000: 9.9%}
    deductions:
      - {of: [pension, ira, conversions, wages, interest, dividends, other]}
  WI:
    name: Wisconsin
    community_property: true
    medicaid: 100%
    indexed: true
    rates: {0: 3.5%, 15110: 4.4%, 51950: 5.3%, 332720: 7.65%}
    joint_rates: {0: 3.5%, 20150: 4.4%, 69260: 5.3%, 443630: 7.65%}
    deductions:
      - {of: [gains], share: 30%}
      - {of: [pension, ira, conversions], amount: 24000, pooled: true, age: 67, indexed: false}
      - {amount: [13960, 25840], by: state_agi, reduced: [12%, 19.778%], above: [20120, 29040]}
      - {amount: 700, each: true, indexed: false}
      - {amount: 250, each: true, age: 65, indexed: false}
  WV:
    name: West Virginia
    rates: {0: 2.11%, 10000: 2.81%, 25000: 3.16%, 40000: 4.22%, 60000: 4.58%}
    deductions:
      - {of: [pension, ira, conversions, wages, interest, dividends, gains, other], amount: 8000, each: true, age: 65, less: benefits}
      - {amount: 2000, each: true}
  WY: {name: Wyoming, medicaid: 0}
