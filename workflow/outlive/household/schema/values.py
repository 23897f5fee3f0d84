"""Value types that several parts of a household file share."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from outlive.core import limits
from outlive.core.values import Whole, as_list

Age = Annotated[Whole, Field(ge=0, le=limits.OLDEST_AGE)]
Year = Annotated[Whole, Field(ge=1900, le=2200)]
Listed = BeforeValidator(as_list)
