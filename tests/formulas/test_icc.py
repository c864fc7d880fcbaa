import itertools

import numpy as np
import pandas as pd
import pytest
from needs import shared
from samples import tables

from surveycells.analyses.icc.choi import choi_variance, coefficients, intracluster_correlation
from surveycells.analyses.icc.cluster_sums import sums_of_values

FIGURES = ["rho", "se_choi", "se_jackknife", "ci_low", "ci_high"]


def icc_of_counts(counts, names=("yes", "no")):
    units = [(cluster, kind) for cluster, row in enumerate(counts) for kind, n in enumerate(row) for _ in range(n)]
    persons = pd.DataFrame(units, columns=["home", "y"]).assign(w=1)
    return tables(
        persons,
        {"stratum": None, "psu": None},
        dimensions={"all": {name: {"y": [kind]} for kind, name in enumerate(names)}},
        icc={"it": {"of": "all", "cluster": ["home"]}},
    ).icc


def anova(clusters):
    sizes, values = np.array([len(each) for each in clusters]), np.concatenate(clusters)
    between = sum(len(each) * (each.mean() - values.mean()) ** 2 for each in clusters) / (len(sizes) - 1)
    within = sum(((each - each.mean()) ** 2).sum() for each in clusters) / (len(values) - len(sizes))
    d = (len(values) - (sizes**2).sum() / len(values)) / (len(sizes) - 1)
    return (between - within) / (between + (d - 1) * within)


@pytest.mark.parametrize("data", ["fleiss1971_counts", "unequal_counts"])
def test_matches_moments_found_by_listing_all_tuples(data):
    counts = pd.read_csv(shared(f"data/icc/{data}.csv"), index_col=0)
    expected = pd.read_csv(shared("expected/icc.csv")).query("data == @data")
    found = icc_of_counts(counts.to_numpy(), counts.columns)
    assert found.category.fillna("").tolist() == expected.category.fillna("").tolist()
    np.testing.assert_allclose(found[FIGURES], expected[FIGURES], rtol=1e-9)


def test_negative_variance_is_null_with_a_note_and_two_categories_equal_the_overall():
    for row in icc_of_counts([(1, 6), (1, 5), (4, 1), (3, 0)]).itertuples():
        assert (row.rho, row.se_jackknife) == pytest.approx((0.496251937, 0.134045675))
        assert np.isnan(row.se_choi)
        assert "negative" in row.note
    values = np.repeat([1.0, 0, 1, 0, 1, 0, 1], [1, 6, 1, 5, 4, 1, 3])
    assert choi_variance(sums_of_values(values, np.repeat(range(4), [7, 6, 5, 3]))) == pytest.approx(-0.018777992)


@pytest.mark.filterwarnings("ignore:.*nobody")
@pytest.mark.parametrize(
    ("counts", "reason"),
    [([(2, 3)], "Fewer than two"), ([(1, 0), (0, 1), (1, 0)], "single unit"), ([(2, 0), (3, 0)], "No variation")],
)
def test_no_icc(counts, reason):
    found = icc_of_counts(counts)
    assert found[FIGURES].isna().all(axis=None)
    assert found.note.str.contains(reason).all()


@pytest.mark.parametrize("seed", range(8))
def test_an_intake_against_anova_a_literal_jackknife_and_listed_tuples(seed):
    random = np.random.default_rng(seed)
    clusters = [random.lognormal(random.normal(0, 0.5), 0.6, size) for size in [1, 6, *random.integers(1, 7, 8)]]
    values, sizes = np.concatenate(clusters), np.array([len(each) for each in clusters])
    sums = sums_of_values(values, np.repeat(range(len(sizes)), sizes))
    found, rho = intracluster_correlation(sums, 0.95), anova(clusters)
    without = np.array([anova(clusters[:i] + clusters[i + 1 :]) for i in range(len(clusters))])
    assert (found.rho, found.se_jackknife) == pytest.approx((rho, np.sqrt(9 * without.var())), rel=1e-9)

    def e(*powers):
        """The number of tuples in each cluster, times their mean product."""
        means = [
            np.mean(
                [
                    np.prod(np.power(units, powers))
                    for units in itertools.permutations(each - values.mean(), len(powers))
                ]
            )
            for each in clusters
            if len(each) >= len(powers)
        ]
        return np.prod([sizes - k for k in range(len(powers))], axis=0) * np.mean(means)

    c1, c2, c3, c4 = coefficients(sums)
    x, z = c1 - rho * c3, c2 - rho * c4
    t1 = np.array([((each - values.mean()) ** 2).sum() for each in clusters])
    t2 = np.array([(each - values.mean()).sum() ** 2 for each in clusters]) - t1
    terms = x**2 * (e(4) + e(2, 2) - e(2) ** 2) + 2 * x * z * (2 * e(3, 1) + e(2, 1, 1) - e(2) * e(1, 1))
    terms += z**2 * (2 * e(2, 2) + 4 * e(2, 1, 1) + e(1, 1, 1, 1) - e(1, 1) ** 2)
    assert choi_variance(sums) == pytest.approx(terms.sum() / (c3 * t1 + c4 * t2).sum() ** 2, rel=1e-9)
