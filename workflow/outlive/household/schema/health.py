"""The keys that describe health insurance before Medicare. docs/reference.md explains each."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from outlive.core.values import Section, Whole, Yearly, lower, means_none
from outlive.household.schema.values import Age


def _kind(value: Any) -> Any:
    if means_none(value) or lower(value) in ("employer", "retiree"):
        return "other"
    return "marketplace" if lower(value) == "aca" else lower(value)


class HealthInsurance(Section):
    kind: Annotated[Literal["marketplace", "other"], BeforeValidator(_kind)] = "marketplace"
    benchmark: Yearly | None = None
    premium: Yearly | None = None
    from_age: Age | None = None
    dependents: Whole = Field(0, ge=0, le=12)
    medicaid: bool = False  #: Whether the plan may leave the income low enough for Medicaid.

    @model_validator(mode="before")
    @classmethod
    def _one_word(cls, keys: Any) -> Any:
        return {"kind": keys} if isinstance(keys, str | bool) else keys
