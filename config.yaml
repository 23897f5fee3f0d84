# The settings of the study, all at their defaults. Edit them here, or name only those that
# differ in another file and pass it with --configfile. docs/configuration.md has the rules.

# of this file's format
version: 1

# the folder for all output, from the working folder
results: results

# of every random draw
seed: 2022

# the returns that the bootstrap draws from
history:
  file: data/index_returns.csv # nominal total returns; see docs/your-data.md
  years: [1985, 2015]       # the first and last year to use; null for all
  sheet: null               # the sheet of a workbook that has several
  table: null               # which table, from 1, of a file that has several
  range: null               # the cells that hold the table, as in A4:E125
  decimal: null             # the decimal mark, '.' or ',', where the file leaves it open
  encoding: null            # of a text file that is not Unicode or Windows-1252
  columns: null             # the columns to use, as a list or as {your name: the file's name}; null for all
  rows: {}                  # the rows to use of a long table, as {column: value}
  # percent, fraction, growth (1.05 for 5%) or price; null infers it where that is certain
  unit: null
  # total_return, no_dividends, real_return, bill_yield, bond_yield; or one for each of your names
  meaning: null
  maturity: null            # in years, for a bond_yield
  dividends: null           # to add to a price: their column, or a yearly yield such as 2%
  dividends_are: null       # yearly or paid: a year's worth in each row, or what was paid in the row's period
  date_order: null          # dmy or mdy, where dates like 01/02/2003 leave it open
  prices_at: null           # start or end: whether a price opens or closes the period of its date
  join: []                  # more files, each with options of its own, joined on the common years
  group: null               # the column, such as country, that parts a long table into a history for each

# true takes the file's inflation off its returns, so that spending and the annuity's payout rise
# with prices
after_inflation: false

# [history] lets a history pass that no ordinary investment has had
confirmed: []

# the life table
mortality:
  file: data/ssa_period_2014.csv # the table that the paper calls "2017"
  sheet: null               # the sheet of a workbook that has several
  table: null               # which table, from 1, of a file that has several
  range: null               # the cells that hold the table, as in A4:E125
  decimal: null             # the decimal mark, '.' or ',', where the file leaves it open
  encoding: null            # of a text file that is not Unicode or Windows-1252
  year: null                # which year of a file that stacks several
  columns: null             # the column of q(x) or of lives, or {male: …, female: …}
  rows: {}                  # the rows to use of a long table, as {column: value}
  per: null                 # 1000, if the rates are per thousand
  confirmed: false          # true, to use a table that is unlike any real one

# the paper's retiree; for a real household, use `outlive plan`
retiree:
  age: 65
  sex: male
  savings: 500000           # V0, in dollars
  horizon: 35               # T, in years

# how many paths each sample has, and where they come from
scenarios:
  file: null                # your own paths (scenario, t, a column an asset) in place of the bootstrap
  train: 100                # S; from a few hundred on, set kernel.landmarks
  test: 100                 # behind the paper's tables
  validation: 20000         # the same paths for every policy
  method: years             # bootstrap single years, as the paper does, or blocks
  block_years: 5            # the length of a block, here and in compare's stress test
  sheet: null               # the sheet of a workbook that has several
  table: null               # which table, from 1, of a file that has several
  range: null               # the cells that hold the table, as in A4:E125
  decimal: null             # the decimal mark, '.' or ',', where the file leaves it open
  encoding: null            # of a text file that is not Unicode or Windows-1252
  columns: null             # the file's assets, as a list or as {your name: its name}
  unit: null                # percent, if the file's returns are not fractions

# each adds its shift to every return of the same draws; the paper's artifacts use these two names
outlooks:
  - name: optimistic
    shift: 0.0
  - name: pessimistic
    shift: -0.12

# L: dollars a year, not indexed
spending: [10000, 15000, 20000, 25000, 30000, 35000, 40000, 45000, 50000, 55000, 60000, 65000, 70000, 75000,
  80000, 85000, 90000, 95000, 100000]

# bought once, at the start
annuity:
  payout: 0.05              # A: paid at the end of each year, per dollar of premium; not indexed

# minimize the penalized shortage less the discounted estate
objective:
  discount_rate: 0.03       # d_t = (1 + discount_rate)^-t
  shortage_penalty: 2.0     # kappa_t = shortage_penalty * (1 + penalty_growth)^(T - t)
  penalty_growth: 0.2       # keep it above every asset's mean return

# alpha: a year's purchases plus sales, over last year's portfolio
turnover: 0.2

# those that summary.csv covers, from: kernel, linear, static, kernel_l1, kernel_cvar, wealth,
# wealth_capped, fixed_mix, glide_path, all_annuity, wealth_funds, fixed_funds
policies: [kernel]

# policies of your own, to list wherever a built-in one can be, as in {mine: {file: mine.py,
# settings: {share: 60%}}}; see docs/own-policy.md
own_policies: {}

# the paper's policy; linear and static use the window and regularization too
kernel:
  sigma: 1.0                # of equation 13
  window: 5                 # m: the years of past returns that the features see
  regularisation: 100.0     # lambda
  money_unit: 1000000       # the dollars in which lambda is stated; the paper gives none
  landmarks: null           # build features on only this many scenarios; null for all, as the paper does

# the policy kernel_l1
l1:
  regularisation: 0.1       # the cost of a dollar of |y|

# the policy kernel_cvar
cvar:
  level: 0.9                # penalize each year's mean shortage in the worst 1 - level of scenarios

# the policies wealth and wealth_capped; wealth_funds has its resolution
wealth:
  resolution: 256           # grid points for each doubling of wealth
  bounds: {}                # least and most weight by asset, as in {USEQ-MID: [0, 40%]}

# of wealth_funds and fixed_funds, as in {stocks: [USEQ-LG, NUSEQ], bonds: {FI-MUNI: 30%, FI-INVGRD:
# 70%}}; by default, stocks holds the stock indexes equally, and bonds the others
funds: {}

# least and most weight by fund, as in {stocks: [40%, 100%]}
fund_bounds: {}

# the policies fixed_mix and glide_path
rules:
  stocks: null              # null: the S&P 500 of the shipped data, or else the most volatile asset
  bonds: null               # null: the bond index of the shipped data, or else the least volatile asset
  stock_share: 0.6          # of fixed_mix, and of the first fund in fixed_funds
  glide_age: 110            # glide_path holds (glide_age - age)% in stocks

# for the kernel policy and its variants
solver:
  name: structured          # or a cvxpy solver: piqp, clarabel, ecos, scs, ...
  tolerance: 1.0e-06        # the largest proven gap, over max(|objective|, savings), that passes
  max_iterations: 300       # of the structured solver
  options: {}               # passed to a cvxpy solver
  threads: 1                # for each solve; more than 1 can change the last digits

# the target compare, and report.html
compare:
  # the first is the one that the others are paired with; kernel_l1 and kernel_cvar each add a full
  # solve a case
  policies: [kernel, linear, static, wealth, wealth_capped, fixed_mix, glide_path, all_annuity]
  spending: null            # null: up to five evenly spread levels of `spending`
  stress_paths: 10000       # in each stress test
  later_years: [2016, 2025] # a stress test on these years, if the history's file has them
  # a stress test that moves the unverified, model-recalled returns
  doubtful: {asset: USEQ-MID, years: [1985, 1991], shift: 0.03}

# the target holdout, and report.html: groups, or blocks of history.years and compare.later_years,
# are held out in turn, for the first outlook
holdout:
  # kernel, or another program, takes a full solve for each fold and spending level
  policies: [kernel, wealth, wealth_funds, fixed_funds, fixed_mix]
  spending: null            # null: the middle two of compare's levels
  # evenly spread; 0 for no holdout. With history.group, each group is a fold instead
  folds: 8
  block_years: 10           # held out in each; at most half of the history
  judged_from: null         # a year: fit only on those before it, and judge only on the others
  # values among which each fold chooses for kernel and linear, as in {sigma: [1, 5],
  # regularisation: [100, 1000]}; each pair takes three more solves
  tuning: null

# the targets replicate and readings: the paper's cases on other draws
replicate:
  # a p-value can fall to 1 / (1 + their number)
  seeds: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]

# the target sensitivity: every combination in `vary`, of any keys above, from the first outlook and
# spending level with `fixed` applied
sensitivity:
  - name: payout
    vary: {annuity.payout: [0.04, 0.05, 0.06, 0.07]}
    policies: [kernel, wealth]
    fixed: {outlooks.shift: -0.12, spending: 30000}
  - name: shift
    vary: {outlooks.shift: [-0.12, -0.08, -0.04, 0.0]}
    policies: [kernel, wealth]
    fixed: {spending: 30000}
  - name: lambda
    vary: {kernel.regularisation: [1, 10, 100, 1000, 10000]}
    fixed: {spending: 50000}
  - name: scenarios
    vary: {scenarios.train: [25, 50, 100, 200, 400]}
    fixed: {spending: 50000, kernel.landmarks: 100}
  - name: annuity_map
    vary: {annuity.payout: [0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1], outlooks.shift: [-0.12, -0.1, -0.08,
      -0.06, -0.04, -0.02, 0.0]}
    policies: [wealth]
    fixed: {spending: 30000}
