"""A plan for a real household."""
