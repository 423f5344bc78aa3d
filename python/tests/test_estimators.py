import json
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import gaussian_process
from sklearn.base import clone
from sklearn.datasets import load_iris
from sklearn.gaussian_process.kernels import RBF, WhiteKernel
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_dataframe_column_names_consistency, parametrize_with_checks

from wick_ep import Factor, GaussianProcessClassifier, GaussianProcessRegressor, WickWarning

FIXED = dict(lengthscale=1, amplitude=2)


@pytest.fixture
def moons(examples):
    frame = pd.read_csv(examples / "moons.csv")
    return frame[["x1", "x2"]], frame["moon"]


@pytest.fixture
def curve():
    random = np.random.default_rng(0)
    X = random.uniform(0, 6, (40, 1))
    return X, np.sin(X[:, 0]) + 0.3 * random.normal(size=40)


@pytest.mark.filterwarnings("ignore::wick_ep.WickWarning")
@parametrize_with_checks([GaussianProcessClassifier(), GaussianProcessRegressor()])
def test_scikit_learns_checks(estimator, check):
    if isinstance(estimator, GaussianProcessRegressor) and "sample_weight_equivalence" in check.func.__name__:
        pytest.xfail("Rows that repeat exactly have no noise, so the evidence has no maximum for two fits to share.")
    check(estimator)


@pytest.mark.filterwarnings("ignore::wick_ep.WickWarning")
def test_feature_names_are_checked_as_scikit_learn_does():
    check_dataframe_column_names_consistency("GaussianProcessRegressor", GaussianProcessRegressor(**FIXED))


def test_ionosphere_gives_the_commands_evidence(examples, command):
    frame = pd.read_csv(examples / "ionosphere_raw.csv")
    fit = GaussianProcessClassifier(standardize=True).fit(frame.iloc[:, :-1], frame.iloc[:, -1])
    expected = json.loads(command("gp", examples / "ionosphere_raw.csv", "--standardize", "--json"))
    assert fit.log_evidence_ == pytest.approx(expected["logZ"], abs=1e-8)
    assert fit.error_estimate_ == pytest.approx(expected["errorEstimate"], abs=1e-8)


def test_ionosphere_gives_gpmls_evidence(examples, reference):
    case, data = reference("gp.jsonl")[0], np.loadtxt(examples / "ionosphere.csv", delimiter=",", skiprows=1)
    model = GaussianProcessClassifier(lengthscale=case["lengthscale"], amplitude=case["amplitude"])
    assert model.fit(data[:, :-1], data[:, -1]).result_.log_z_ep == pytest.approx(case["expected"]["gpml"]["logZEP"])


def test_regression_equals_scikit_learns(curve):
    ours = GaussianProcessRegressor(**FIXED, parameters={"scale": 0.3}, learn=None).fit(*curve)
    theirs = gaussian_process.GaussianProcessRegressor(4 * RBF(1) + WhiteKernel(0.09), optimizer=None).fit(*curve)
    grid = np.linspace(-1, 7, 9)[:, None]
    assert ours.log_evidence_ == pytest.approx(theirs.log_marginal_likelihood_value_)
    assert_allclose(ours.predict(grid, return_std=True), theirs.predict(grid, return_std=True), atol=1e-7)


def test_a_weight_repeats_its_sample(curve):
    (X, y), counts = curve, np.arange(40) % 3
    model = GaussianProcessRegressor(**FIXED, parameters={"scale": 0.3}, learn=None)
    repeated = clone(model).fit(X.repeat(counts, axis=0), y.repeat(counts))
    assert_allclose(model.fit(X, y, sample_weight=counts).predict(X), repeated.predict(X), atol=1e-7)


def test_counts_are_predicted_with_each_samples_exposure():
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"x": random.uniform(size=50), "days": random.integers(1, 20, 50)})
    model = GaussianProcessRegressor(likelihood="poisson", parameters={"exposure": "days"}, **FIXED)
    model.fit(frame, random.poisson(3 * frame["days"]))
    mean = model.predict(pd.DataFrame({"x": [0.5, 0.5], "days": [1, 10]}))
    assert model.result_.features == ["x"] and mean == pytest.approx([3, 30], rel=0.1)


def test_a_typed_likelihood_survives_clone_and_pickle(moons):
    # The name is that of another model, which it must not be taken for.
    likelihood = Factor("factor multinomial\nparam y in -1, 1\ndensity = Phi(y * x)")
    model = clone(GaussianProcessClassifier(likelihood=likelihood, **FIXED)).fit(*moons)
    probit = GaussianProcessClassifier(**FIXED).fit(*moons)
    assert model.result_.log_z_ep == pytest.approx(probit.result_.log_z_ep, abs=1e-6)
    copy = pickle.loads(pickle.dumps(model))
    assert_array_equal(pickle.loads(pickle.dumps(copy)).predict_proba(moons[0]), model.predict_proba(moons[0]))
    assert_array_equal(copy.predict(moons[0]), model.predict(moons[0]))


def test_the_command_predicts_from_a_saved_model(moons, examples, command, tmp_path):
    model = GaussianProcessClassifier(**FIXED).fit(*moons)
    model.save(tmp_path / "model.json")
    rows = json.loads(command("predict", tmp_path / "model.json", examples / "moons.csv", "--json"))["predictions"]
    assert [row["predicted"] for row in rows] == list(model.predict(moons[0]))
    assert_allclose([row["probabilities"] for row in rows], model.predict_proba(moons[0]))


def test_three_classes_are_cross_validated_in_a_pipeline():
    X, y = load_iris(return_X_y=True)
    pipeline = make_pipeline(StandardScaler(), GaussianProcessClassifier(lengthscale=2, amplitude=3))
    assert cross_val_score(pipeline, X[::2], y[::2], cv=3, error_score="raise").mean() > 0.9


@pytest.mark.parametrize("labels, levels", [
    (["B", "a", "C"], None), (["10", "9", "1e2"], None), (["1", "1.0", ""], None), ([True, False], None),
    (["no", "Yes"], None), (["cold", "warm", "hot"], ["cold", "warm", "hot"]),
])
def test_probabilities_follow_the_classes(labels, levels):
    places = np.arange(8 * len(labels)) // 8
    X, y = (places + np.linspace(0, 0.1, len(places)))[:, None], np.array(labels)[places]
    model = GaussianProcessClassifier(levels=levels, lengthscale=1, amplitude=3).fit(X, y)
    assert_array_equal(model.predict(X), y)
    assert_array_equal(model.classes_, sorted(labels))


def test_a_frame_may_have_words_dates_gaps_and_awkward_names():
    frame = pd.DataFrame({
        "y": pd.array([*range(11), None], "Int64"), "scale": ["a", "b", None] * 4, " on": [True, False] * 6,
        "day": pd.date_range("2024-01-01", periods=12, tz="UTC"), "code": pd.Categorical([1, 2, 3] * 4),
    })
    model = GaussianProcessRegressor(**FIXED, standardize=True, missing="impute")
    with pytest.warns(WickWarning, match="imputed 5 missing cells"):
        result = model.fit(frame, np.linspace(0, 1, 12)).result_
    assert result.features == ["y", "scale", "on", "day", "code"]
    assert {entry.name: entry.levels for entry in result.categorical} == {"scale": ["a", "b"], "code": ["1", "2", "3"]}
    assert result.dates[0].last.startswith("2024-01-12")


def test_advice_names_pythons_arguments_at_the_callers_line(moons):
    with pytest.warns(WickWarning, match="Add standardize=True, or ard=True") as caught:
        GaussianProcessClassifier(**FIXED).fit(moons[0] * [1, 100], moons[1])
    assert caught[0].filename == __file__


@pytest.mark.parametrize("arguments, message", [
    (dict(kernel="rbff"), "rbff"),
    (dict(kernel=RBF()), "kernel must be a string"),
    (dict(lengthscale=-1), "lengthscale"),
    (dict(likelihood="probt"), "no factor named"),
    (dict(learn="nu"), "`learn` names 'nu'"),
    (dict(categorical=[2]), "place 2"),
    (dict(parameters={"scale": "x9"}), "x9"),
    (dict(options={"sweeps": 1}), "max_sweeps"),
    (dict(missing="drop"), "impute"),
])
def test_a_bad_argument_names_its_cause(moons, arguments, message):
    with pytest.raises(ValueError, match=message):
        GaussianProcessClassifier(**arguments).fit(*moons)


def test_a_column_named_as_a_parameter_gives_it_as_with_the_command(command, tmp_path):
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"x": random.uniform(size=50), "exposure": random.integers(1, 20, 50)})
    counts = random.poisson(3 * frame["exposure"])
    frame.assign(y=counts).to_csv(tmp_path / "counts.csv", index=False)
    printed = json.loads(command("gp", tmp_path / "counts.csv", "--factor", "poisson", "--learn", "all", "--json"))
    with pytest.warns(UserWarning, match='parameters={"exposure": "exposure"} confirms'):
        model = GaussianProcessRegressor(likelihood="poisson").fit(frame, counts)
    assert model.log_evidence_ == pytest.approx(printed["logZ"], abs=1e-6)
    assert model.result_.features == ["x"]


@pytest.mark.parametrize("kernel, count", [("se", 12), ("matern32", 1500)])
def test_the_covariance_and_the_draws_are_those_of_the_exact_process(kernel, count):
    x, new = np.linspace(0, 3, count), np.array([3.5, 1.1, 4.0])
    model = GaussianProcessRegressor(
        kernel=kernel, lengthscale=1, amplitude=1, parameters={"scale": 0.3}, prior_mean=0
    ).fit(x[:, None], np.sin(x))

    def prior(a, b):
        gap = np.abs(a[:, None] - b)
        return np.exp(-gap ** 2 / 2) if kernel == "se" else (1 + 3 ** 0.5 * gap) * np.exp(-3 ** 0.5 * gap)

    known = prior(new, x) @ np.linalg.solve(prior(x, x) + 0.09 * np.eye(count), prior(x, new))
    exact = prior(new, new) - known + 0.09 * np.eye(3)
    assert model.predict(new[:, None], return_cov=True)[1] == pytest.approx(exact, abs=1e-5)
    assert np.cov(model.sample_y(new[:, None], 4000)) == pytest.approx(exact, abs=0.08)


def test_a_level_that_the_training_rows_lack_does_not_stop_a_prediction():
    rows = pd.DataFrame({"x": np.arange(12.0), "g": ["a", "b"] * 6})
    model = GaussianProcessRegressor().fit(rows, np.sin(rows.x / 3))
    with pytest.warns(WickWarning, match="is new"):
        assert np.isfinite(model.predict(pd.DataFrame({"x": [1.0], "g": ["c"]}))).all()
