"""Whether a policy of the user's own keeps to the interface, and whose fault an exception is."""

import contextlib
import dataclasses
import inspect
import itertools
import numbers
import traceback
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from outlive.core.errors import OutliveError, PolicyError
from outlive.core.locations import PACKAGE
from outlive.core.names import suggestion
from outlive.core.policy import Policy
from outlive.core.problem import RetireeProblem


@contextlib.contextmanager
def own_code(name: str) -> Iterator[None]:
    """Let an exception pass, and mark it with its traceback from the point where it left outlive."""
    try:
        yield
    except OutliveError:
        raise
    except Exception as error:
        error.add_note(f"This was raised in the code of {name}.")
        shown = traceback.TracebackException.from_exception(error)
        shown.stack[:] = itertools.dropwhile(_is_ours, shown.stack)
        vars(error)["own_traceback"] = "".join(shown.format()).rstrip()
        raise


def _is_ours(frame: traceback.FrameSummary) -> bool:
    return Path(frame.filename).resolve().is_relative_to(PACKAGE) or "importlib" in frame.filename


def own_traceback(error: BaseException) -> str | None:
    """Return what a command should show of an exception from the user's code, or None for any other."""
    return vars(error).get("own_traceback")


def require_interface(policy: object, where: str) -> None:
    if not (isinstance(policy, type) and issubclass(policy, Policy)):
        raise PolicyError(f"{where} is not a policy. Give a name, or a subclass of outlive.Policy itself")
    name, stored = f"{where}: {policy.__name__}", {part.name for part in dataclasses.fields(policy)}
    annotations = inspect.get_annotations(policy).items()
    if any(key not in stored and "ClassVar" not in str(kind) for key, kind in annotations):
        raise PolicyError(f"{name} is not a dataclass. Put @dataclass(frozen=True) above it")
    if not inspect.ismethod(policy.fit) or policy.fit.__func__ is vars(Policy)["fit"].__func__:
        raise PolicyError(f"{name} needs a @classmethod fit(cls, problem, training). Add it")
    if inspect.isabstract(policy):
        raise PolicyError(f"{name} needs a method holdings(self, view). Add it")


def require_settings(policy: type[Policy], settings: Mapping[str, Any], name: str) -> None:
    signature = inspect.signature(policy.fit)
    try:
        signature.bind("problem", "training", **settings)
    except TypeError as error:
        known = list(signature.parameters)[2:]
        unknown = [key for key in settings if key not in known]
        fix = suggestion(unknown[0], known) if unknown and known else "Change its settings, or the method"
        raise PolicyError(
            f"the policy '{name}': {policy.__name__}.fit cannot take its settings ({error}). {fix}"
        ) from None


def require_fitted(found: object, policy: type[Policy], problem: RetireeProblem, name: str) -> None:
    """Refuse what a fit has returned unless it is one of its own class, with a premium that can be paid."""
    if type(found) is not policy:
        fault = f"`fit` returned {type(found).__name__}. End it with `return cls(premium, ...)`"
    elif not (isinstance(found.premium, numbers.Real) and 0 <= found.premium <= problem.savings):
        fault = f"its premium is {found.premium}. Give a number of dollars from 0 to {problem.savings:,.0f}"
    elif not isinstance(found.evidence, dict) or not all(
        isinstance(key, str) and isinstance(one, str | numbers.Real) for key, one in found.evidence.items()
    ):
        fault = "its evidence goes into a row of fits.csv. Give a dictionary of numbers and texts, by name"
    else:
        return
    raise PolicyError(f"the policy '{name}': {fault}")
