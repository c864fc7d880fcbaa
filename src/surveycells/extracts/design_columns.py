"""Checks the design's columns, and numbers the variance strata and PSUs."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from surveycells.doubts import doubt
from surveycells.errors import Problems, listed
from surveycells.extracts.coded import shown
from surveycells.extracts.joining import Join
from surveycells.extracts.matching import Matcher
from surveycells.extracts.replicate_doubts import doubt_replicates
from surveycells.keys.codes import canonical_code, is_number
from surveycells.keys.design import Design, Replicates

# Columns that the analysis file gains.
STRATUM = "sc_stratum"  # the variance stratum, from 1
PSU = "sc_psu"  # from 1, across strata
FRACTION = "sc_fraction"  # the stratum's sampling fraction of PSUs
ANALYSED = "sc_analysed"  # in the population, with a positive weight


class DesignColumns:
    def __init__(self, design: Design, matcher: Matcher, join: Join, problems: Problems) -> None:
        self.design, self.matcher, self.join, self.problems = design, matcher, join, problems

    def derive(self, in_population: np.ndarray) -> Mapping[str, np.ndarray]:
        design = self.design
        weights = self._weights(design.weight, in_population)
        self._report(design.weight, weights < 0, "the weight is negative. Correct it.")
        analysed = in_population & (weights > 0)
        if design.replicates:
            self._check_replicates(design.replicates, analysed)
        everyone = np.ones(self.matcher.length, dtype=bool)
        unstratified = np.zeros(len(everyone), dtype=np.int64)
        sampled = self.labels(design.stratum, everyone, "design.stratum") if design.stratum else unstratified
        within = self.labels(design.psu, everyone, "design.psu") if design.psu else np.arange(len(everyone))
        if min(sampled.min(), within.min()) < 0:
            return {ANALYSED: analysed}
        psu = pd.factorize(sampled * (within.max() + 1) + within, sort=True)[0]
        stratum = self._collapsed(sampled)
        stratum_of_psu = np.empty(psu.max() + 1, dtype=np.int64)
        stratum_of_psu[psu] = stratum
        psus = np.bincount(stratum_of_psu)[stratum]  # of each person's stratum
        for name in design.stratifiers:
            self._require_constant(name, sampled, "Remove it from `stratifiers`, or correct the value.")
        fraction = self._fractions(design.fpc, stratum, psus) if design.fpc else np.zeros(len(psu))
        if design.lonely_psu == "fail" and not design.replicates:
            self._report_lonely((psus == 1) & (fraction < 1))
        numbers = {STRATUM: (stratum + 1).astype(np.int32), PSU: (psu + 1).astype(np.int32)}
        return {**numbers, FRACTION: fraction, ANALYSED: analysed}

    def labels(self, name: str, needed: np.ndarray, key: str) -> np.ndarray:
        """A column that labels strata, PSUs or clusters, numbered from 0 in the order of its values."""
        position = pd.factorize(self.matcher.column(name), sort=True)[0]
        self._report(
            name, needed & (position < 0), "the value is missing. Fill it in, or drop the person with a correction."
        )
        merged = {}
        for spellings in self.join.spellings_merged(name):
            same, code = " and ".join(map(repr, spellings)), canonical_code(spellings[0])
            if is_number(code) and "." in code:
                self._report(name, self.matcher.is_in(name, [code]), f"{same} would be read as one label. Recode them.")
            else:
                merged[code] = same
        if persons := int((needed & self.matcher.is_in(name, list(merged))).sum()) if merged else 0:
            doubt(
                key,
                f"Different spellings in column {name} were read as the same label, for {persons:,} of the persons.",
                "Spell them alike if they are the same, and recode one if they are not.",
                kind="same-label",
                private=f"They are {listed(list(merged.values()))}.",
            )
        return position

    def _check_replicates(self, replicates: Replicates, analysed: np.ndarray) -> None:
        lacking, incomplete = np.zeros_like(analysed), []
        for name in replicates.names:
            if (missing := analysed & np.isnan(self.matcher.column(name).to_numpy())).any():
                lacking |= missing
                incomplete.append(name)
        if incomplete:
            self._report(
                incomplete[0],
                analysed & np.isnan(self.matcher.column(incomplete[0]).to_numpy()),
                f"the replicate weight is missing inside the population. In all, {lacking.sum():,} of the persons "
                f"lack a value in {len(incomplete):,} of the {len(replicates.names):,} replicate columns. Supply "
                "their replicate weights; zeros in their place would make the SEs wrong. If the survey gives them "
                f"none, leave them out with `population: {{{incomplete[0]}: {{missing: false}}}}`.",
            )
            return
        files = [extract for extract in self.join.extracts.values() if replicates.names[0] in extract]
        header = [name for extract in files for name in extract.about.header]
        doubt_replicates(
            replicates, self.design.weight, lambda name: self.matcher.column(name).to_numpy(), analysed, header
        )

    def _report(self, name: str, persons: np.ndarray, fault: str) -> None:
        if persons.any():
            self.problems.add(f"{self.join.place(name, persons)}: {fault}")

    def _weights(self, name: str, needed: np.ndarray) -> np.ndarray:
        weights = self.matcher.column(name).to_numpy()
        advice = "Give it a value (0 leaves the person out), or narrow `population`."
        self._report(name, needed & np.isnan(weights), f"the weight is missing inside the population. {advice}")
        return weights

    def _collapsed(self, sampled: np.ndarray) -> np.ndarray:
        stratum, name = sampled.copy(), self.design.stratum or ""
        for codes in self.design.collapse.items():
            joining, target = (self.matcher.is_in(name, [code]) for code in codes)
            for code, persons in zip(codes, (joining, target), strict=True):
                if not persons.any():
                    self.problems.add(f"design.collapse: column {name} has no stratum {code}. Check the code.")
            if target.any():
                stratum[joining] = sampled[target][0]
        return pd.factorize(stratum, sort=True)[0]

    def _require_constant(self, name: str, stratum: np.ndarray, advice: str) -> None:
        position = pd.factorize(self.matcher.column(name))[0]
        first = position[np.unique(stratum, return_index=True)[1]]
        self._report(name, position < 0, f"the value is missing. {advice}")
        self._report(name, (position >= 0) & (position != first[stratum]), f"it changes within a stratum. {advice}")

    def _fractions(self, name: str, stratum: np.ndarray, psus: np.ndarray) -> np.ndarray:
        """As in R: population sizes if any value is above 1, otherwise sampling fractions."""
        self._require_constant(name, stratum, "`fpc` needs one value for each variance stratum.")
        values = self.matcher.column(name).to_numpy()
        if not (values > 1).any():
            self._report(name, values < 0, "the sampling fraction is negative. Correct it.")
            return values
        advice = "Give all strata their population of PSUs, or all their sampling fraction."
        self._report(name, values < psus, f"the population is smaller than the stratum's sample of PSUs. {advice}")
        return psus / np.maximum(values, 1)

    def _report_lonely(self, persons: np.ndarray) -> None:
        remedies = (
            "so it has no variance. Join it to another with `design.collapse: {STRATUM: OTHER}`, "
            "or set `design.lonely_psu` to remove, average or adjust."
        )
        if self.design.stratum:
            strata = [f"stratum {shown(value)}" for value in self.matcher.column(self.design.stratum)[persons].unique()]
            self._report(self.design.stratum, persons, f"there is only one PSU in {listed(strata)}, {remedies}")
        elif persons.any():
            self.problems.add("design.psu: the sample has only one PSU, so it has no variance. Check the column.")
