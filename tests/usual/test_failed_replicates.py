"""What becomes of the figures where a model does not converge. The failures are forced, in chosen replicates."""

import numpy as np
import pytest
from drawn_ratios import analysed, synthetic

from surveycells import InputError
from surveycells.analyses.usual_intake import joint_likelihood
from surveycells.analyses.usual_intake.amount_only import AmountOnly

COUNT = 10
PERSONS = synthetic(400)
WEIGHTS = {f"R{k}": PERSONS.w * (PERSONS.id // 12 % COUNT != k) * COUNT / (COUNT - 1) for k in range(COUNT)}
DESIGN = {"weight": "w", "replicates": {"method": "jk1", "columns": [*WEIGHTS], "mse": True}}
AMOUNT = {"per": [], "scale": None, "fit_by": "age", "percentiles": [50], "below": {"L": 80}}


def tables(weights=WEIGHTS, **keys):
    return analysed(PERSONS.assign(**weights), AMOUNT, design=DESIGN, tables={"All": "all", "Age": "age"}, **keys)


def fail_for_the_old(monkeypatch, *failing):
    fit = AmountOnly.fit

    def forced(model, weights, start=None):
        fails = any(np.allclose(weights, each.to_numpy()[model.group.persons]) for each in failing)
        return None if fails and model.group.name == "Old" else fit(model, weights, start)

    monkeypatch.setattr(AmountOnly, "fit", forced)


@pytest.fixture(scope="module")
def sound():
    return tables()


def test_one_failure_is_noted_in_the_cells_of_its_model(monkeypatch, sound):
    fail_for_the_old(monkeypatch, WEIGHTS["R3"])
    found = tables()
    rows, young = found.usual_intake, found.usual_intake.cell == "Young"
    assert found.usual_models.failed_replicates.tolist() == [0, 1]
    assert rows[young].equals(sound.usual_intake[young])
    assert rows.estimate.equals(sound.usual_intake.estimate)
    assert set(rows.note_codes[~young]) == {"failed-replicates"}
    # As in R, the other replicates keep their coefficients.
    each = sound.usual_replicates.estimate.to_numpy().reshape(len(rows), 1 + COUNT)
    squares = np.delete(each[:, 1:] - each[:, :1], 3, axis=1) ** 2
    assert rows.se[~young].tolist() == pytest.approx(np.sqrt((COUNT - 1) / COUNT * squares.sum(axis=1))[~young])


def test_over_a_tenth_of_failures_leave_no_se_and_no_interval(monkeypatch):
    fail_for_the_old(monkeypatch, WEIGHTS["R3"], WEIGHTS["R4"])
    found = tables()
    rows, young = found.usual_intake, found.usual_intake.cell == "Young"
    assert set(rows.note_codes[~young]) == {"many-failed"}
    for own, figures in ((rows, ["se", "ci_low", "ci_high"]), (found.usual_models, ["icc_se", "ci_low", "ci_high"])):
        is_young = own["cell" if own is rows else "model"] == "Young"
        assert own[figures][~is_young].isna().all(axis=None)
        assert own[figures][is_young].notna().all(axis=None)


def test_a_replicate_with_nobody_of_a_model_is_no_failure():
    found = tables(WEIGHTS | {"R0": WEIGHTS["R0"] * (1 - PERSONS.old)})
    assert found.usual_models.failed_replicates.tolist() == [0, 0]
    assert not found.usual_intake.note_codes.str.contains("failed").any()
    assert found.usual_intake.se.notna().all()


def test_a_full_fit_that_fails_is_an_error(monkeypatch):
    fail_for_the_old(monkeypatch, PERSONS.w)
    with pytest.raises(InputError, match="in Old: the model does not converge"):
        tables()


def test_a_ratio_whose_search_stops_short_is_an_error(monkeypatch):
    monkeypatch.setattr(joint_likelihood, "_MOST_STEPS", 2)
    with pytest.raises(InputError, match="the model does not converge"):
        analysed(PERSONS)
