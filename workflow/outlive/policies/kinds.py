"""The built-in policies by name. A policy's module is imported only when it is fitted or loaded."""

import pkgutil
from typing import NamedTuple

from outlive.core.policy import Policy
from outlive.policies import settings


class Kind(NamedTuple):
    place: str  #: of its class, within this package
    settings: type[settings.FitSettings]

    @property
    def policy(self) -> type[Policy]:
        return pkgutil.resolve_name(self.definitions[0])

    @property
    def definitions(self) -> tuple[str, ...]:
        """The full names of the code that is loaded for this policy."""
        section = f"{self.settings.__module__}.{self.settings.__name__}"
        return f"outlive.policies.{self.place}", section, f"{__name__}.Kind"


KINDS = {
    "kernel": Kind("adjustment.AdjustmentPolicy", settings.ProgramSettings),
    "linear": Kind("adjustment.LinearPolicy", settings.ProgramSettings),
    "static": Kind("adjustment.StaticPolicy", settings.ProgramSettings),
    "kernel_l1": Kind("adjustment.AdjustmentPolicy", settings.L1Settings),
    "kernel_cvar": Kind("adjustment.AdjustmentPolicy", settings.CvarSettings),
    "wealth": Kind("wealth.WealthPolicy", settings.WealthSettings),
    "wealth_capped": Kind("wealth.WealthPolicy", settings.CappedSettings),
    "fixed_mix": Kind("rules.FixedMix", settings.RuleSettings),
    "glide_path": Kind("rules.GlidePath", settings.RuleSettings),
    "all_annuity": Kind("rules.AllAnnuity", settings.FitSettings),
    "wealth_funds": Kind("wealth.WealthInFunds", settings.FundSettings),
    "fixed_funds": Kind("rules.FixedFunds", settings.FixedFundSettings),
}
#: Those that need a solve of the paper's program.
PROGRAMMES = [name for name, kind in KINDS.items() if issubclass(kind.settings, settings.ProgramSettings)]
