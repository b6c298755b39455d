"""The same reference values as the engine's own tests."""

import json
from pathlib import Path

import lnsum
import numpy as np
import pytest
from scipy import linalg

# The references are printed to twelve digits.
PRINTED = 1e-12


def reference(name):
    return json.loads((Path(__file__).parent.parent / "reference" / f"{name}.json").read_text())


def by_name(cases):
    return pytest.mark.parametrize("case", cases, ids=[case["name"] for case in cases])


@by_name(reference("exact"))
def test_exact_values_are_within_their_tolerance_and_their_error(case):
    total = lnsum.LognormalSum(**case["model"])
    column = {key: np.array([point[key] for point in case["points"]]) for key in case["points"][0]}
    tolerance = np.where(np.minimum(column["cdf"], column["sf"]) >= 0.99e-6, 1e-9, 1e-6)
    for question, key in {"pdf": "pdf", "cdf": "cdf", "sf": "sf", "stop_loss": "stopLoss"}.items():
        found, truth = total.estimate(question, column["x"]), column[key]
        miss = np.abs(found.value - truth)
        assert found.converged
        assert np.all(miss <= tolerance * truth)
        assert np.all(miss <= found.error + (PRINTED + case["agreement"]) * truth)
        assert np.array_equal(getattr(total, question)(column["x"]), found.value)
    for key in ("pdf", "cdf", "sf"):
        logs = getattr(total, f"log{key}")(column["x"])
        assert np.all(np.abs(logs - np.log(column[key])) <= tolerance)
    left = column["cdf"] < 0.5
    assert total.ppf(column["cdf"][left]) == pytest.approx(column["x"][left], rel=1e-6, abs=0)
    assert total.isf(column["sf"][~left]) == pytest.approx(column["x"][~left], rel=1e-6, abs=0)


WIDER = (
    "negative-5",
    "chain-20",
    "signed-5",
    "count-poisson-100",
    "count-lumpy",
    "count-three-lines",
)


@by_name([case for case in reference("wider") if case["name"] in WIDER])
def test_the_body_of_signed_counted_and_negatively_correlated_sums(case):
    model = dict(case["model"])
    if "lags" in model:
        model["corr"] = linalg.toeplitz(model.pop("lags"))
    total = lnsum.LognormalSum(**model)
    body = [point for point in case["points"] if min(point["cdf"], point["sf"]) > 1e-4]
    assert len(body) >= 3
    for question, key in {"pdf": "pdf", "cdf": "cdf", "sf": "sf", "stop_loss": "stopLoss"}.items():
        found = getattr(total, question)([point["x"] for point in body])
        assert found == pytest.approx([point[key] for point in body], rel=1e-7, abs=0)


@by_name(reference("papers")["densityTests"][:4])
def test_the_papers_fits_have_their_l2_errors(case):
    total = lnsum.LognormalSum(**case["model"])
    assert total.mean() == pytest.approx(case["mean"], rel=1e-9)
    laplace = np.exp(total.log_laplace(case["theta"]))
    assert laplace == pytest.approx(case["laplaceMoments"][0], rel=1e-6)
    for fit in case["fits"]:
        assert total.approximate(**fit["options"]).l2_error() == pytest.approx(fit["l2"], rel=5e-3)


def test_the_left_tail_methods_give_the_papers_values():
    case = reference("papers")["leftTail"][0]
    total = lnsum.LognormalSum(n=case["n"], mu=0, sigma=case["sigma"])
    second_order = total.approximate("saddlepoint", order=2).cdf(case["z"])
    assert second_order == pytest.approx(case["cdfSaddle2"], rel=1e-8, abs=0)
    simulated = total.importance_sample(case["z"], samples=1e4, seed=1)
    assert set(simulated) == {"cdf", "pdf", "logcdf", "logpdf"}
    assert abs(simulated["cdf"].value - case["cdf"]) <= simulated["cdf"].error < 0.2 * case["cdf"]
