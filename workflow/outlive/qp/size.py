"""What a solve will cost, from its dimensions alone. Light enough for the Snakefile to import."""

from dataclasses import dataclass

from outlive.core.errors import SolveError
from outlive.core.machine import machine_megabytes


@dataclass(frozen=True)
class Size:
    scenarios: int
    years: int
    assets: int
    features: int
    solver: str = "structured"

    @property
    def megabytes(self) -> int:
        """Peak memory, with room to spare. docs/benchmarks.md has measured figures."""
        stages, n = self.scenarios * self.years, self.assets
        dense = (self.features * n) ** 2
        if self.solver != "structured":
            return int(600 + (500 * stages * n * (self.features + 30) + 32 * dense) / 1e6)
        per_stage = (2 * n + 1) * (3 * n + 4) + 2 * self.features + 150 * (n + 1)
        batch = 2 * self.years * n * n * self.features
        return int(400 + 8 * (stages * per_stage + 4 * dense + batch) / 1e6)

    @property
    def flops(self) -> float:
        """Of one iteration."""
        order = self.features * self.assets
        flops = self.scenarios * self.years * (order**2 + 2000 * self.assets**2) + order**3 / 3
        return flops if self.solver == "structured" else 100 * flops

    @property
    def minutes(self) -> int:
        """Run time on a slow core (100 iterations at 5 GFlop/s), for a scheduler's limit."""
        return int(5 + 100 * self.flops / 5e9 / 60)

    @property
    def warning(self) -> str | None:
        """Say so if the solve may take hours."""
        if self.minutes < 240:
            return None
        fixes = ["set kernel.landmarks (to 100, say)"] if self.features > 100 else ["lower scenarios.train"]
        fixes += [] if self.solver == "structured" else ["set solver.name to structured"]
        return (
            f"A solve with {self.scenarios:,} scenarios and {self.features:,} features is about"
            f" {self.flops / Size(100, 35, 10, 100).flops:,.0f} times the work of the paper's, so the run"
            f" may take hours. To shorten it, {', or '.join(fixes)}."
        )

    def require_room(self) -> None:
        """Refuse a solve that cannot fit in this machine's memory."""
        available = machine_megabytes()
        if self.megabytes > available:
            raise SolveError(
                f"{self.scenarios:,} scenarios with {self.features:,} features need about "
                f"{self.megabytes / 1000:,.1f} GB, and this machine has {available / 1000:,.1f} GB. "
                "Set kernel.landmarks (to 100, say), or lower scenarios.train"
                + ("" if self.solver == "structured" else ", or set solver.name to structured")
            )
