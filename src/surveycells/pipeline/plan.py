"""The orders of a build: which steps it has, and what each depends on."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path
from typing import Any

from surveycells.audit.environment import code_digest, library_digest
from surveycells.files import file_digest
from surveycells.pipeline.build import Build
from surveycells.pipeline.memory import memory_mb
from surveycells.pipeline.orders import Order
from surveycells.pipeline.paths import EVIDENCE_TABLES, Paths
from surveycells.release.columns import reading_of
from surveycells.release.items import PRESENTATION_KEYS

Plan = dict[str, Order]  # by step, each after those that it needs

_CELLS = ("design", "population", "dimensions", "tables", "items")
_PRESENTING = ("publish", "workbook", "html", "pdf", "manifest")


def plan(build: Build, targets: Collection[str], plan_of: Callable[[str], Plan]) -> Plan:
    """The report takes in optional evidence that is among the `targets`, or that is there and still holds."""
    steps = _Steps(build)
    steps.add_extracts()
    steps.add_statistics(plan_of)
    evidence = [step for step in EVIDENCE_TABLES if step in targets or steps.orders[step].is_finished()]
    steps.add_publication(evidence, [step for step in evidence if step not in targets])
    return steps.orders


class _Steps:
    def __init__(self, build: Build) -> None:
        self.build, self.release, self.orders = build, build.release, Plan()
        self.plain = build.release.plain()
        self.unlabelled = {
            **self.plain,
            "items": {
                name: {key: value for key, value in item.items() if key not in PRESENTATION_KEYS}
                for name, item in self.plain["items"].items()
            },
        }
        self.digest = cache(file_digest)
        self.generated = {name for name in self.release.inputs.given() if self.release.synthetic}
        self.compared: list[Order] = []

    def add(
        self,
        step: str,
        after: Sequence[str | Order],
        keys: Sequence[str] = (),
        params: Mapping[str, Any] | None = None,
        files: Mapping[str, Path] | None = None,
        **settings: Any,
    ) -> None:
        earlier = [self.orders[each] if isinstance(each, str) else each for each in after]
        presenting = step in _PRESENTING
        self.orders[step] = Order(
            release_id=self.build.id,
            step=step,
            code=f"{code_digest(presenting)} {library_digest(presenting)}",
            after={f"{order.release_id}/{order.step}": order.key for order in earlier},
            settings={key: self.unlabelled[key] for key in keys} | settings,
            params=dict(params or {}),
            files={name: str(path) for name, path in (files or {}).items()},
            digests={name: self.digest(path) for name, path in (files or {}).items()},
            reads=[str(path) for order in earlier for path in order.paths.outputs(order.step)],
            memory_mb=memory_mb(step, self.build),
        )

    def add_extracts(self) -> None:
        if self.generated:
            self.add("synthesize", [], ["synthetic"])
        for name in self.release.inputs.given():
            reading = reading_of(self.release, name, self.build.corrections).model_dump(mode="json")
            params = {"reading": reading, "file": self.build.inputs[name].name}
            if name in self.generated:
                self.add(f"ingest.{name}", ["synthesize"], params=params)
            else:
                self.add(f"ingest.{name}", [], params=params, files={name: self.build.inputs[name]})
        self.add(
            "persons",
            [f"ingest.{name}" for name in self.release.inputs.given()],
            ["inputs", "design", "population", "dimensions", "items", "strict", "accept"],
            icc={name: self.plain["icc"][name] for name, icc in self.release.icc.items() if not icc.by_psu},
        )

    def add_statistics(self, plan_of: Callable[[str], Plan]) -> None:
        others = self.release.compared_releases
        self.compared = [plan_of(other)["publish"] for other in others if other not in self.build.compared]
        self.add("cells", ["persons"], _CELLS)
        sample = ["persons", "cells"]
        self.add("psu_totals", sample, _CELLS)
        self.add("estimates", [*sample, "psu_totals"], [*_CELLS, "intervals", "reliability"])
        self.add("icc", sample, [*_CELLS, "intervals", "icc"])
        self.add(
            "differences",
            [*sample, "estimates", *self.compared] if self.release.differences else [],
            [*_CELLS, "intervals", "differences"],
            files=self._compared_files(),
        )
        self.add("simulate", sample, [*_CELLS, "intervals", "icc", "simulation"])
        self.add("r_files", ["persons"], _CELLS)
        checked = [*(f"ingest.{name}" for name in self.release.inputs.given()), *sample, "estimates", "differences"]
        self.add("r_check", [*checked, "r_files"], [*_CELLS, "inputs", "differences", "intervals"])

    def add_publication(self, evidence: list[str], already_there: list[str]) -> None:
        files = {**self.build.assets, **self._compared_files()}
        if self.build.superseded:
            files["superseded"] = self.build.superseded / "manifest.json"
        tables: list[str | Order] = ["persons", "cells", "estimates", "icc", "differences", *evidence, *self.compared]
        self.add(
            "publish",
            tables,
            params={
                "release": self.plain,
                "evidence": evidence,
                "doubts": [asdict(each) for each in self.build.doubts],
            },
            files=files,
        )
        # Evidence that was not asked for is no input to Snakemake, so that a plain run never needs R.
        unasked = {str(path) for step in already_there for path in Paths(self.build.id).outputs(step)}
        publish = self.orders["publish"]
        self.orders["publish"] = replace(publish, reads=[path for path in publish.reads if path not in unasked])

        inputs = {
            name: {"file": path.name, "sha256": None if name in self.generated else self.digest(path)}
            for name, path in self.build.inputs.items()
        }
        provenance = {"inputs": inputs, "evidence": evidence}
        self.add("workbook", ["publish"])
        self.add("html", ["publish"], params=provenance)
        self.add("pdf", ["publish"], params=provenance)
        self.add("manifest", ["publish", "workbook", "html", "pdf"], params=provenance)

    def _compared_files(self) -> dict[str, Path]:
        return {f"compared/{other}": path for other, path in self.build.compared.items()}
