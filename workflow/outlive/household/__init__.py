"""A plan for a real household, built on the wealth policy."""
