"""A plan in words, charts and files."""
