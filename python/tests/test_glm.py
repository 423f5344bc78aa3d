import json
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from wick_ep import Factor, WickWarning, glm

FORMULA = "cured ~ arm * week + (1 | patient)"


@pytest.fixture(scope="module")
def trial(examples):
    return pd.read_csv(examples / "trial.csv")


@pytest.fixture(scope="module")
def fit(trial):
    return glm(FORMULA, trial, factor="logistic")


def test_the_fit_and_its_report_are_the_commands(fit, examples, command):
    words = ["glm", examples / "trial.csv", "--formula", FORMULA, "--factor", "logistic"]
    expected = json.loads(command(*words, "--json"))
    assert fit.log_z == pytest.approx(expected["logZ"], abs=1e-8)
    assert fit.params.to_dict() == pytest.approx({entry["name"]: entry["mean"] for entry in expected["coefficients"]})
    tables = [line for line in command(*words).splitlines() if line.startswith("  ") and "  " in line.strip()]
    assert len(tables) > 10 and set(tables) <= set(fit.summary().splitlines())


def test_gaussian_noise_gives_the_ridge_posterior():
    x = np.arange(6.0)
    y, design = np.array([1, 3, 2, 5, 4.5, 7]), np.column_stack([np.ones(6), x])
    result = glm("y ~ x", {"x": x, "y": y, "unused": [[]] * 5 + [{}]}, "gaussian", parameters={"scale": 1}, prior_sd=2)
    covariance = np.linalg.inv(design.T @ design + np.eye(2) / 4)
    assert_allclose(result.params, covariance @ design.T @ y)
    assert_allclose(result.bse, np.sqrt(np.diag(covariance)))
    assert_allclose(result.conf_int().mean(axis=1), result.params)
    assert_allclose(result.predict({"x": x}), design @ result.params)


def test_a_pickled_fit_predicts_the_same(fit, trial):
    copy = pickle.loads(pickle.dumps(fit))
    assert_array_equal(copy.predict(trial), fit.predict(trial))
    assert repr(copy) == fit.summary() and len(copy.random_effects["patient"]) == 80
    assert copy.forecast(trial).accuracy == np.mean((fit.predict(trial) > 0.5) == (trial["cured"] == "yes"))


def test_a_typed_factor_and_a_path_serve_too(examples):
    typed = glm("cured ~ week", examples / "trial.csv", Factor(examples / "logistic.factor"), loo=True)
    assert typed.log_z == pytest.approx(glm("cured ~ week", examples / "trial.csv", "logistic").log_z)
    assert typed.loo.log_predictive.shape == (320,)


def test_an_ordered_column_gives_its_levels():
    order = ["cold", "warm", "hot"]
    y = pd.Categorical.from_codes([0, 0, 1, 0, 1, 2, 1, 2, 2], order, ordered=True)
    result = glm("y ~ x", pd.DataFrame({"x": range(9), "y": y}))
    assert result.levels == order and result.params["x"] > 0


def test_categories_give_the_reference_level_and_the_positive_class():
    dose = pd.Categorical.from_codes([0, 1] * 8, ["low", "high"])
    y = pd.Categorical.from_codes([0, 1] * 7 + [1, 0], ["control", "case"])
    assert glm("y ~ dose", pd.DataFrame({"dose": dose, "y": y})).params["dosehigh"] > 0


def test_long_identifiers_keep_their_groups(trial, fit):
    codes = pd.factorize(trial["patient"])[0] + 2**60
    assert glm(FORMULA, trial.assign(patient=codes), factor="logistic").log_z == pytest.approx(fit.log_z)


def test_a_graph_is_a_frame_or_a_file(tmp_path):
    data = pd.DataFrame({"area": [1, 2, 3, 4] * 3, "y": [0, 2, 7, 9, 1, 1, 5, 12, 0, 3, 6, 10]})
    borders = pd.DataFrame({"from": [1, 2, 3, 5], "to": [2, 3, 4, None]})
    borders.to_csv(tmp_path / "borders.csv", index=False)
    fits = [glm("y ~ bym2(area)", data, "poisson", graph={"area": g}) for g in (borders, tmp_path / "borders.csv")]
    assert fits[0].log_z == fits[1].log_z
    assert list(fits[0].random_effects["bym2(area)"].index) == ["1", "2", "3", "4", "5"]


def test_missing_cells_stop_the_fit_or_keep_their_rows_in_place(trial):
    gappy = trial.assign(week=trial["week"].mask(trial.index == 2))
    with pytest.raises(ValueError, match='row 2.*missing="drop"'):
        glm("cured ~ week", gappy)
    with pytest.warns(WickWarning, match="dropped 1 row"):
        predicted = glm("cured ~ week", gappy, missing="drop").predict(gappy)
    assert_array_equal(np.isnan(predicted), gappy["week"].isna())


@pytest.mark.parametrize("formula, arguments, message", [
    ("cured ~ weak", {}, "Did you mean 'week'"),
    ("cured ~ (1 | patient)", dict(group_sd={"ward": 1}), "`group_sd` names 'ward'"),
    ("cured ~ week", dict(missing="skip"), "drop and impute"),
    ("cured ~ week", dict(weights=np.ones(320)), "weights takes a name"),
    ("cured ~ week", dict(family="binomial"), "given as factor"),
    (3, {}, "formula must be a string"),
])
def test_bad_input_names_its_cause(trial, formula, arguments, message):
    with pytest.raises(ValueError, match=message):
        glm(formula, trial, **arguments)


def test_a_fit_answers_questions_before_and_after_pickling(examples):
    fit = glm("cured ~ arm + week + (1 | clinic)", examples / "trial.csv", "logistic")
    for own in fit, pickle.loads(pickle.dumps(fit)):
        found = own.ask(means="arm", draws=2000, combinations="2 * week")
        assert found.contrasts[0].mean == pytest.approx(-fit.coefficients[1].mean, abs=1e-4)
        assert found.combinations[0].sd == pytest.approx(2 * fit.coefficients[2].sd, rel=1e-4)
        assert np.var(found.draws["week"]) == pytest.approx(np.asarray(fit.cov_params())[2, 2], rel=0.15)
    models = fit.compare(glm("cured ~ arm + (1 | clinic)", examples / "trial.csv", "logistic")).models
    assert models[0].difference == 0 > models[1].difference
    row = {"arm": ["control"], "week": [0]}
    assert fit.forecast(row, population=True).variance[0] == pytest.approx(fit.coefficients[0].sd ** 2, rel=1e-4)
