# What a household's plan assumes of markets. A household overrides any value under `market`.
# Returns are compound, and after inflation. docs/method.md says how they are used.
#
# The bonds' returns and the annuity's yield are all of this date. A bond earns its yield less the inflation
# below. The yields of TIPS are from Tipswatch. The others are rounded and model-recalled.
as_of: January 2026

real_returns:
  sp500: 5%         # a round assumption. The US gave 6.8% in 1928–2025, and 15 other rich countries
                    # 5.8% in 1950–2020, with wider swings (Jordà, Schularick and Taylor)
  tips: 2.2%        # a ladder of all maturities. The 10-year auction gave 1.94%, and the 30-year 2.47%
  tbond_10y: 1.7%   # a yield of 4.2%
  baa_corp: 2.7%    # a yield of 5.9%, less an assumed 0.6 points for defaults and downgrades
  tbill_3m: 1.1%    # a yield of 3.7%
inflation: 2.5%     # a round assumption, which is the median of the simulated lifetimes
annuity_yield: 5.3% # nominal. It is Moody's Aaa yield, and about what Baa bonds earn after their losses

block_years: 10         # history is drawn in runs this long, so that slumps and inflation persist
uncertainty: 1          # each lifetime's own means vary by this many of the history's standard errors
tips_uncertainty: 0.5%  # and its real yield by this much, times `uncertainty`; a round assumption
