"""Policies, behind one interface. To add one, write a module like `rules.py` and list it in `kinds.py`."""
