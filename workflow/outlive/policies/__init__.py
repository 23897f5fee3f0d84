"""Policies, behind one interface. To add one, write a module like `rules.py` and register it here."""

from typing import NamedTuple


class Kind(NamedTuple):
    module: str  #: under outlive.policies. It has `fit(name, problem, training, settings)` and `POLICY`
    settings: tuple[str, ...]  #: the config keys that the fit is given; only a change in these refits it


_PROGRAMME = ("kernel", "turnover", "solver")
KINDS = {
    "kernel": Kind("adjustment", _PROGRAMME),
    "linear": Kind("adjustment", _PROGRAMME),
    "static": Kind("adjustment", _PROGRAMME),
    "kernel_l1": Kind("adjustment", (*_PROGRAMME, "l1")),
    "kernel_cvar": Kind("adjustment", (*_PROGRAMME, "cvar")),
    "wealth": Kind("wealth", ("wealth",)),
    "wealth_capped": Kind("wealth", ("wealth", "turnover")),
    "fixed_mix": Kind("rules", ("rules",)),
    "glide_path": Kind("rules", ("rules",)),
    "all_annuity": Kind("rules", ()),
}
