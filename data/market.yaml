# What a household's plan assumes of markets. A household overrides any value under `market`.
# Returns are compound, and after inflation. docs/method.md says how they are used.
as_of: January 2026

real_returns:
  sp500: 5%         # a round assumption. The US gave 6.8% in 1928–2025, and 15 other rich countries
                    # 5.8% in 1950–2020, with wider swings (Jordà, Schularick and Taylor)
  tips: 1.9%        # the US Treasury's 10-year auction of 22 January 2026 gave 1.94%
  tbond_10y: 1.8%   # a round assumption
  baa_corp: 2.5%    # a round assumption, after defaults and downgrades, which the history leaves out
  tbill_3m: 0.5%    # a round assumption
inflation: 2.5%     # a round assumption
annuity_yield: 5.4% # nominal. Moody's Aaa yield was 5.46% in June 2025

block_years: 10         # history is drawn in runs this long, so that slumps and inflation persist
uncertainty: 1          # each lifetime's own means vary by this many of the history's standard errors
tips_uncertainty: 0.5%  # and its real yield by this much, times `uncertainty`; a round assumption
