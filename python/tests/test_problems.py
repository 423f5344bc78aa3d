"""ising, solve and Factor."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from wick_ep import Factor, ising, solve

SECANT = "factor secant\nparam y\nparam scale > 0 = 1\ndensity = 1 / (2 * scale * cosh(pi * (y - x) / (2 * scale)))"


def test_an_ising_model_matches_the_reference(reference):
    case = reference("ising.jsonl")[0]
    J, theta, expected = np.array(case["J"]), np.array(case["theta"]), case["expected"]
    assert_allclose(ising(J / 2, theta / 2, beta=2).mean, expected["exact"]["mean"], atol=1e-10)
    result = ising(J, theta, structure="factorized", exact=True)
    assert result.log_z_ep == pytest.approx(expected["factorized"]["logZEP"], abs=1e-8)
    assert result.exact.log_z == pytest.approx(expected["exact"]["logZ"])
    assert [(e.first, e.second) for e in ising(J, structure="pairs", edges=[(1, 3)]).edges] == [(1, 3)]


def test_gaussian_factors_give_the_marginal_likelihood(half):
    y, scale, mean = np.array([0.5, -1, 2]), np.array([1, 2, 0.5]), np.array([1, 0, 0])
    result = solve(half(3), "gaussian", {"y": y, "scale": scale}, mean=mean)
    assert result.log_z == pytest.approx(stats.multivariate_normal.logpdf(y, mean, half(3) + np.diag(scale**2)))

    design = np.array([[1, 0], [1, 1], [1, 2]])
    result = solve(half(2), "gaussian", {"y": y, "scale": 2}, design=design, offset=mean)
    covariance = design @ half(2) @ design.T + 4 * np.eye(3)
    assert result.log_z == pytest.approx(stats.multivariate_normal.logpdf(y, mean, covariance))
    assert_allclose(result.weights.mean, half(2) @ design.T @ np.linalg.solve(covariance, y - mean))


def test_couplings_stand_in_for_a_prior():
    result = solve(J=[[-1]], theta=0.5, factor="interval", parameters={"lower": 0, "upper": np.inf})
    assert result.log_z == pytest.approx(np.log(integrate.quad(lambda x: np.exp(x / 2 - x * x / 2), 0, 20)[0]))


def test_a_typed_factor_is_compiled_checked_and_used():
    secant = Factor(SECANT)
    assert repr(secant) == "<Factor secant(y, scale=1)>"
    assert secant.check(cases=10) and "passes" in repr(secant.check(cases=1))
    truth = integrate.quad(lambda x: stats.norm.pdf(x) / (2 * np.cosh(np.pi * (1 - x) / 2)), -12, 12)[0]
    assert solve(1, pickle.loads(pickle.dumps(secant)), {"y": 1}).log_z == pytest.approx(np.log(truth))


def test_a_wrong_factor_fails_its_check():
    check = Factor("factor wrong\nparam y\nnormalizer = Phi(y * m)\ndensity = Phi(y * x)").check(cases=10)
    assert not check and "FAILED" in repr(check)


def test_a_factor_comes_from_a_name_or_a_file_and_is_derived(examples):
    assert Factor("laplace") == Factor(examples / "laplace.factor")
    probit = Factor("probit")
    assert "Phi" in probit.derive(2) and "\\Phi" in probit.derive(2, "latex")
    assert "class ProbitFactor" in probit.derive(format="csharp")


@pytest.mark.parametrize("work, message", [
    (lambda: Factor("factor bad\ndensity = exp(-z)"), "line 2"),
    (lambda: Factor("poison"), "no factor named"),
    (lambda: Factor("probit").derive(0), "order"),
    (lambda: Factor("probit").check(cases=0), "cases"),
    (lambda: solve(np.eye(2)), "factor must be"),
    (lambda: solve(np.eye(2), "poisson"), r'parameters=\{"y": VALUE\}'),
    (lambda: solve(np.eye(2), "poisson", {"y": 1, "exposur": [1, 2]}), "Did you mean 'exposure'"),
    (lambda: solve(np.eye(2), "poisson", {"y": [1, -1]}), "variable 1"),
    (lambda: solve(np.eye(2), "poisson", {"y": [1, 2, 3]}), "3 entries"),
    (lambda: solve(np.eye(2), "poisson", J=np.eye(2)), "either"),
    (lambda: ising([[0, 1], [2, 0]]), "symmetric"),
    (lambda: ising(np.zeros((2, 2)), structure="grid"), "factorized"),
    (lambda: ising(np.zeros((2, 2)), structure="tree", edges=[(0, 2)]), "edge"),
])
def test_bad_input_names_its_cause(work, message):
    with pytest.raises(ValueError, match=message):
        work()
