import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse, stats

from wick_ep import box


def test_an_orthant_has_its_known_probability(half):
    result = box(half(6), lower=0)
    assert abs(result.log_z + np.log(7)) <= result.error_estimate < 0.05
    assert result.probability + result.complement == pytest.approx(1)
    assert (result.verdict, result.converged, result.mean.shape) == ("reliable", True, (6,))


def test_ep_and_its_terms_match_the_reference(reference):
    case = reference("box.jsonl")[0]
    result, expected = box(case["covariance"], case["lower"], case["upper"]), case["expected"]["factorized"]
    assert result.log_z_ep == pytest.approx(expected["logZEP"], abs=1e-8)
    assert result.terms[4] == pytest.approx(expected["terms"]["4"], abs=1e-6)


def test_the_quantile_and_the_tail_match_quadrature(reference):
    case = reference("tails.jsonl")[0]
    assert box(case["covariance"], -3, 3).complement == pytest.approx(case["expected"]["complement"], rel=0.03)
    found = box(case["covariance"], quantile=0.95, tails="both").quantile
    assert found == pytest.approx(case["expected"]["twoSidedQuantile95"], abs=0.01)


def test_the_mean_the_t_and_the_design_reach_the_model():
    assert box(4, upper=3, mean=1).probability == pytest.approx(stats.norm.cdf(1))
    assert box([[1]], upper=2, df=3).probability == pytest.approx(stats.t.cdf(2, 3), rel=1e-4)
    result = box(np.eye(2), upper=1, design=[[1, 1]])
    assert result.probability == pytest.approx(stats.norm.cdf(0.5**0.5))
    assert result.weights.mean.shape == (2,)


def test_gradients_and_draws_are_arrays(half):
    slope = stats.norm.pdf(1) / stats.norm.cdf(1)
    assert box(1, upper=1, gradient=True).gradient.upper == pytest.approx([slope], rel=1e-5)
    draws = box(half(3), lower=[0, 1, 2], draws=50).draws
    assert draws.shape == (50, 3) and (draws > [0, 1, 2]).all()


def test_a_box_without_mass_and_one_beyond_doubles():
    with pytest.warns(UserWarning):
        assert box(np.eye(2), [0, 0], [0, 1]).log_z == -np.inf
    far = box(1, lower=50)
    assert far.probability == 0 and far.log_z == pytest.approx(stats.norm.logsf(50))


@pytest.mark.parametrize("convert", [
    np.asfortranarray, np.ndarray.tolist, sparse.csr_matrix, np.ma.array,
    lambda a: np.repeat(a, 2, axis=1)[:, ::2], lambda a: a[::-1].copy()[::-1],
    lambda a: np.frombuffer(b"\0" + a.tobytes(), offset=1).reshape(a.shape),
    *[lambda a, dtype=dtype: a.astype(dtype) for dtype in (np.int8, np.float16, np.float32, ">f8", object)],
])
def test_arrays_of_any_order_or_dtype_give_the_same_result(convert):
    design = np.array([[1.0, 2, 0], [0, 1, -3]])
    expected = box(np.eye(3), upper=[1, 2], design=design).log_z
    assert box(convert(np.eye(3)), upper=[1, 2], design=convert(design)).log_z == expected


def test_a_batch_broadcasts_and_equals_its_boxes(half):
    covariances = np.array([half(4), np.eye(4) + 0.2])[:, None]
    uppers = np.random.default_rng(0).normal(size=(3, 4))
    asked = dict(gradient=True, draws=2, full_covariance=True)
    batch = box(covariances, -4, uppers, **asked)
    assert batch.log_z.shape == batch.verdict.shape == batch.converged.shape == (2, 3)
    for i, j in np.ndindex(2, 3):
        one = box(covariances[i, 0], -4, uppers[j], **asked)
        for key in ("log_z", "error_estimate", "verdict", "method", "mean", "variance", "covariance", "draws"):
            assert_array_equal(batch[key][i, j], one[key])
        assert_array_equal(batch.gradient.covariance[i, j], one.gradient.covariance)


def test_a_batch_may_run_over_limits_or_degrees_of_freedom_or_be_empty():
    limits = np.array([[0.0], [1], [2]])
    assert_allclose(box(np.eye(2), upper=limits).probability, stats.norm.cdf(limits[:, 0]) ** 2)
    assert_allclose(box(1, upper=1, df=[2, np.inf]).probability, [stats.t.cdf(1, 2), stats.norm.cdf(1)], rtol=1e-4)
    assert box(np.eye(2), upper=np.empty((0, 2))).mean.shape == (0, 2)


@pytest.mark.parametrize("arguments, message", [
    (dict(covariance=[[1, 2], [2, 1]]), "semi-definite"),
    (dict(covariance=[[1, 0], [0, np.nan]]), r"\[1, 1\]"),
    (dict(covariance=np.ones((2, 3))), "square"),
    (dict(covariance=np.ones((0, 0))), "square"),
    (dict(covariance=[1, 2]), "matrix"),
    (dict(covariance=[[1, 0], [0]]), "rectangular"),
    (dict(covariance="matrix"), "numbers"),
    (dict(covariance=np.eye(2) * 1j), "Complex"),
    (dict(lower=[0, 0, 0]), "lower has 3 entries"),
    (dict(lower=np.ma.array([0, 0], mask=[0, 1])), r"lower\[1\]"),
    (dict(lower=[[0, 0], [0, 2], [0, 3]], upper=1), r"Box \[1\]: lower\[1\]"),
    (dict(lower=np.zeros((3, 2)), upper=np.ones((4, 2))), "broadcast"),
    (dict(design=np.ones((2, 3))), "2 columns"),
    (dict(df=0), "degrees of freedom"),
    (dict(quantile=2), "`quantile`"),
    (dict(quantile=0.5, tails="left"), "lower, upper and both"),
    (dict(draws=1.5), "whole number"),
    (dict(acuracy=0.1), "Did you mean 'accuracy'"),
    (dict(orders=[2]), "Order 2"),
])
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        box(**{"covariance": np.eye(2), **arguments})


def test_a_result_reads_well_pickles_and_is_read_only(half):
    result = box(half(2), lower=0)
    assert "probability     0.333333" in repr(result)
    assert pickle.loads(pickle.dumps(result)).log_z == dict(result)["log_z"]
    with pytest.raises(AttributeError):
        result.log_z = 0
    with pytest.raises(AttributeError, match="It has .*log_z"):
        result.logz
