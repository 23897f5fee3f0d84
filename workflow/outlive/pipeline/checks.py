"""What is sure to fail is refused before any job runs. Rules call these as Snakemake lists their inputs."""

from outlive.core.errors import InputError
from outlive.pipeline.layout import Layout, Wildcards
from outlive.pipeline.needs import Needs, Work
from outlive.pipeline.record import read_provenance
from outlive.study.interface import require_settings
from outlive.study.route import Draw
from outlive.study.sources import Data, Sources


class Checks:
    def __init__(self, layout: Layout, hosted: bool, local: bool, in_job: bool) -> None:
        self.layout, self.config, self.needs = layout, layout.config, Needs(layout)
        self.hosted = hosted  # A host may make or replace the data, so its faults are left to `ingest`.
        self.warnings: dict[str, None] = {}  # These are said once, when the run starts.
        self.loads_policies = not (hosted or in_job)
        # What a cluster has already solved with these settings need not fit in this machine's memory.
        recorded = read_provenance(layout.folder).get("settings")
        self.solves_here = local and recorded != self.config.model_dump(mode="json")

    def _data(self, sources: Sources | None = None) -> Data | None:
        data = self.layout.data(sources or self.layout.sources)
        if isinstance(data, InputError) and not self.hosted:
            raise data
        return data if isinstance(data, Data) else None

    def _history(self, what: str) -> None:
        if not self.layout.history:
            raise InputError(f"{what} needs a history to draw from. Remove `scenarios.file`")

    def _room(self, work: Work) -> None:
        work.require_limit()
        if work.program and work.program.warning:
            self.warnings[work.program.warning] = None
        if self.solves_here and work.program:
            work.program.require_room()

    def _policy(self, wildcards: Wildcards) -> None:
        name, own = self.layout.policy(wildcards)
        if name and own and self.loads_policies:
            require_settings(own.load(), own.settings, name)

    def data(self, wildcards: Wildcards) -> None:
        self._data()

    def history(self, wildcards: Wildcards) -> None:
        self._history("this target")

    def split(self, wildcards: Wildcards) -> None:
        self.needs.sample(wildcards).require_limit()
        if data := self._data():
            # A shift refuses a total loss, and a draw refuses too few scenarios of the user's own.
            returns = data.returns.shifted(self.layout.outlooks[wildcards["outlook"]].shift)
            if not data.history:
                Draw.of(self.config, wildcards["sample"]).paths(returns)

    def fit(self, wildcards: Wildcards) -> None:
        if data := self._data():  # A problem refuses a life table that ends too soon.
            self.layout.fittings(wildcards)[0].problem(data.returns.assets, data.life_table)
        self._policy(wildcards)
        self._room(self.needs.fit(wildcards))

    def stress(self, wildcards: Wildcards) -> None:
        self._history("a stress test")
        self.needs.stress(wildcards).require_limit()

    def published(self, wildcards: Wildcards) -> None:
        if not self.layout.cases.tables:
            raise InputError(
                "this target needs a case of the paper's tables. Check `outlooks` and `spending`"
            )

    def replication(self, wildcards: Wildcards) -> None:
        self._history("a refit on other seeds")
        self.published(wildcards)

    def holdout(self, wildcards: Wildcards) -> None:
        self._history("a holdout")
        if not self.layout.fold_count and self.config.holdout.judged_from is not None:
            raise InputError(
                "holdout.judged_from leaves no years on one side. Choose a year within the history"
            )
        if not self.layout.fold_count:
            raise InputError(
                "a holdout needs a fold, and two years. Raise holdout.folds, or widen history.years"
            )

    def fold(self, wildcards: Wildcards) -> None:
        self.holdout(wildcards)
        if (fold := int(wildcards.get("fold", 1))) > self.layout.fold_count:
            raise InputError(
                f"this config has {self.layout.fold_count} folds, and no fold {fold}. Name another"
            )
        self._policy(wildcards)
        self._room(self.needs.fold(wildcards))

    def point(self, wildcards: Wildcards) -> None:
        self._seed_matters(wildcards["group"])
        self._data(self.layout.point(wildcards).sources)
        self._policy(wildcards)
        self._room(self.needs.point(wildcards))

    def _seed_matters(self, group: str) -> None:
        """Refuse a sweep over seeds that draw nothing, since its spread of zero would pass for a finding."""
        sweep = self.layout.sweeps.get(group.removeprefix("sensitivity/")) if "/" in group else None
        if not sweep or len(sweep.vary.get("seed", ())) < 2:
            return
        runs = (self.layout.point({"group": group, "point": label}) for label in self.layout.points(group))
        if all(run.draws["test"].earlier for run in runs):  # Only a sample of a user's file follows others.
            raise InputError(
                f"sensitivity '{sweep.name}': `seed` cannot change anything, since your own scenarios are not"
                " drawn. Remove it, or remove `scenarios.file`"
            )

    def households(self, wildcards: Wildcards) -> None:
        if not self.layout.households:
            raise InputError(
                "the target plan needs households. Add --configfile household.yaml; `outlive init` writes one"
            )
