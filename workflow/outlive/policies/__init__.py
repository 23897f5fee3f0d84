"""The built-in policies. To add one, write a `Policy` as `rules.py` does, and list it in `kinds.py`."""
