"""The stochastic programme: its data, two ways to solve it, and the check of an answer."""
