"""The policies by name. A policy's module is imported only when it is fitted or loaded."""

from typing import NamedTuple

from outlive.policies import settings


class Kind(NamedTuple):
    module: str  #: has `fit(name, problem, training, settings)` and `POLICY`
    settings: type[settings.FitSettings]

    @property
    def definitions(self) -> tuple[str, ...]:
        """The full names of the code that is loaded for this policy."""
        its_settings = f"{self.settings.__module__}.{self.settings.__name__}"
        return f"{self.module}.fit", f"{self.module}.POLICY", its_settings


KINDS = {
    "kernel": Kind("outlive.policies.adjustment", settings.ProgramSettings),
    "linear": Kind("outlive.policies.adjustment", settings.ProgramSettings),
    "static": Kind("outlive.policies.adjustment", settings.ProgramSettings),
    "kernel_l1": Kind("outlive.policies.adjustment", settings.L1Settings),
    "kernel_cvar": Kind("outlive.policies.adjustment", settings.CvarSettings),
    "wealth": Kind("outlive.policies.wealth", settings.WealthSettings),
    "wealth_capped": Kind("outlive.policies.wealth", settings.CappedSettings),
    "fixed_mix": Kind("outlive.policies.rules", settings.RuleSettings),
    "glide_path": Kind("outlive.policies.rules", settings.RuleSettings),
    "all_annuity": Kind("outlive.policies.rules", settings.FitSettings),
    "wealth_funds": Kind("outlive.policies.wealth", settings.FundSettings),
    "fixed_funds": Kind("outlive.policies.rules", settings.FixedFundSettings),
}
#: Those that need a solve of the paper's program.
PROGRAMMES = [name for name, kind in KINDS.items() if issubclass(kind.settings, settings.ProgramSettings)]
