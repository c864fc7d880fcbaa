"""Runs a release in this process, for tests that raise a doubt, follow its remedy, and get the right figure."""

import contextlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import yaml
from samples import DESIGN, KEYS
from studies import Study

from surveycells.doubts import gathered_doubts, still_open
from surveycells.errors import Problems
from surveycells.estimation.cells import find_cells, level_masks
from surveycells.estimation.estimates import Estimator
from surveycells.estimation.sample import Sample
from surveycells.pipeline.build import locate
from surveycells.pipeline.from_files import ingested
from surveycells.pipeline.in_memory import result_tables, reviewed_sample
from surveycells.release.load import read_release_document, release_from
from surveycells.release.model import Release
from surveycells.release.settings import setting


@dataclass
class Run:
    doubts: list
    release: Release
    sample: Sample
    compared: dict
    extracts: dict

    @cached_property
    def tables(self):
        """Computed on demand, as a run that is only to raise a doubt needs none."""
        return result_tables(self.release, self.sample, self.compared)

    @property
    def kinds(self):
        return [each.kind for each in self.doubts]

    @cached_property
    def rows(self):
        """The table of estimates alone, which takes half as long as all the tables."""
        release, sample, tabulation = self.release, self.sample, setting(self.release, "tabulation")
        cells = find_cells(tabulation, sample, level_masks(tabulation, sample))
        return Estimator(tabulation, sample, release.intervals, release.reliability).estimates(cells)

    @property
    def estimates(self):
        return self.rows.estimate.tolist()

    def only(self, kind):
        """The text of its one doubt."""
        assert self.kinds == [kind], [str(each) for each in self.doubts]
        return str(self.doubts[0])

    def sound(self):
        """Its estimates, if it has no doubt."""
        assert [str(each) for each in self.doubts] == []
        return self.estimates


def run(study, compared=None):
    """`compared` has the estimates of the releases that its differences name."""
    problems = Problems()
    with contextlib.chdir(study.folder), gathered_doubts() as doubts:
        document = read_release_document(study.release_file)
        release = release_from(document, study.id)
        build = locate(release, document, study.data_dir, study / "reports/archive", problems)
        extracts = ingested(build, study / "scratch", problems)
        problems.raise_any()
        release, sample = reviewed_sample(release, extracts, problems)
    problems.raise_any()
    return Run(still_open(doubts, release.accepted), release, sample, compared or {}, extracts)


def write_inputs(study, prefix, frames, specs):
    """A frame with `attrs["labels"]` is written for Stata, with those value labels."""
    inputs = {}
    for name, frame in frames.items():
        path = f"{prefix}{name}.{'dta' if frame.attrs else 'csv'}"
        if frame.attrs:
            frame.to_stata(study / f"data/{path}", write_index=False, value_labels=frame.attrs["labels"])
        else:
            frame.to_csv(study / f"data/{path}", index=False)
        inputs[name] = {"path": path, **({"id": "id"} if name == "persons" else {}), **specs.get(name, {})}
    return inputs


def single(folder, persons, others=None, inputs=None, compared=None, **keys):
    study = Study(folder)
    study.describe(**KEYS | keys, inputs=write_inputs(study, "", {"persons": persons, **(others or {})}, inputs or {}))
    return run(study, compared)


def pooled(folder, years, own=None, pool=None, **keys):
    """`years` has each release's persons, and `own` any further keys of its file, and its `others`."""
    for name, persons in years.items():
        member, its_keys = Study(folder, name), dict((own or {}).get(name, {}))
        inputs = write_inputs(
            member, name, {"persons": persons, **its_keys.pop("others", {})}, its_keys.pop("inputs", {})
        )
        member.describe(**KEYS | {"design": DESIGN} | its_keys, inputs=inputs)
    study = Study(folder, "pool")
    described = {"title": "Synthetic years", "date": "2026-01-15", "pool": {"releases": list(years), **(pool or {})}}
    cells = {key: value for key, value in KEYS.items() if key != "design"}
    study.write(study.release_file, yaml.safe_dump(described | cells | keys, sort_keys=False))
    return run(study)


def mean(persons, column="y"):
    persons = pd.concat(persons) if isinstance(persons, list) else persons
    known = persons.dropna(subset=column)
    return np.average(known[column], weights=known.w)
