"""The stochastic program: its data, two ways to solve it, and the check of an answer."""
