"""Settings cut into the plain values that each job uses, so that a change reruns only what it touches."""

from typing import Any

from outlive.inputs.options import ScenarioSource
from outlive.policies import KINDS
from outlive.study.settings import Settings

SAMPLES = ("train", "test", "validation")


def case(settings: Settings, policy: str, shift: float, spending: float) -> dict[str, Any]:
    used = settings.model_dump(mode="json", include={"retiree", "objective", *KINDS[policy].settings})
    used.get("solver", {}).pop("threads", None)
    shared = {
        "retiree": used.pop("retiree"),
        "objective": used.pop("objective"),
        "payout": settings.annuity.payout,
    }
    return {"policy": policy, "shift": shift, "spending": spending, **shared, "settings": used}


def draw(settings: Settings, sample: str) -> dict[str, Any]:
    """The arguments of `scenarios.split` for a user's own scenarios, else those of `scenarios.bootstrap`."""
    scenarios = settings.scenarios
    common = {"sample": sample, "horizon": settings.retiree.horizon}
    if scenarios.file:
        return common | {
            "sizes": {name: getattr(scenarios, name) for name in SAMPLES[: SAMPLES.index(sample) + 1]}
        }
    method = {
        "method": scenarios.method,
        "block": 1 if scenarios.method == "years" else scenarios.block_years,
    }
    return common | {"count": getattr(scenarios, sample), "seed": settings.seed} | method


def sources(settings: Settings) -> dict[str, Any]:
    """The options of each reader that the study needs."""
    found = {"mortality": settings.mortality.model_dump(mode="json")}
    if settings.scenarios.file:
        return found | {
            "scenarios": settings.scenarios.model_dump(mode="json", include=set(ScenarioSource.model_fields))
        }
    return found | {"history": settings.history.model_dump(mode="json")}


def files(spec: Any) -> list[str]:
    """Every input file that a spec names."""
    if isinstance(spec, list):
        return [file for item in spec for file in files(item)]
    if not isinstance(spec, dict):
        return []
    own = [spec["file"]] if isinstance(spec.get("file"), str) else []
    return list(dict.fromkeys(own + files([value for key, value in spec.items() if key != "columns"])))
