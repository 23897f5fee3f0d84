"""A household turned into arrays: mortality, markets, cash flows, benefits and annuities."""
