"""Pickles, threads, Ctrl+C, panics and warnings."""

import _thread
import copy
import inspect
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import lnsum
import numpy as np
import pytest


def test_objects_can_be_pickled_and_copied():
    total = lnsum.LognormalSum(
        mu=0, sigma=[0.5, 1], corr=[[1, 0.3], [0.3, 1]], names=["a", "b"], tolerance=1e-5, seed=3
    )
    sample = lnsum.Sample(total.rvs(200, random_state=1))
    for original, ask in [
        (total, lambda it: (it.pdf(2), it.names, it.tolerance)),
        (total.estimate("cdf", 2), lambda it: (it.value, it.error, it.converged)),
        (total.approximate("hermite", order=4), lambda it: it.pdf(2)),
        (sample, lambda it: it.ppf(0.3)),
        (sample.approximate("laguerre", order=4), lambda it: it.pdf(2)),
        (lnsum.Term(mean=2, sd=1, name="a", weight=3), repr),
    ]:
        assert b"lnsum._" not in pickle.dumps(original)
        for again in (pickle.loads(pickle.dumps(original)), copy.deepcopy(original)):
            assert ask(again) == ask(original)


def test_a_model_is_copied():
    corr = np.array([[1, 0.3], [0.3, 1]])
    total = lnsum.LognormalSum(mu=0, sigma=1, corr=corr)
    corr[:] = 1
    assert pickle.loads(pickle.dumps(total)).var() == total.var()


def test_threads_can_share_a_sum():
    shared, own = (lnsum.LognormalSum(n=5, mu=0, sigma=1, rho=0.2) for _ in range(2))
    points = [0.05, 1, 5, 500] * 4
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(shared.pdf, points)) == list(own.pdf(points))


def assert_is_interrupted(work):
    """The timer's thread runs only if the GIL is released, and the work would outlast the test."""
    timer = threading.Timer(0.3, _thread.interrupt_main)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            work()
    finally:
        timer.cancel()


def test_ctrl_c_stops_a_long_list_of_points():
    fit = lnsum.LognormalSum(n=3, mu=0, sigma=1).approximate("conditional-mc", samples=1e6)
    before = fit.pdf(3)
    assert_is_interrupted(lambda: fit.pdf(np.linspace(1, 9, 10**6)))
    assert fit.pdf(3) == before


def test_ctrl_c_stops_the_computation_of_a_law():
    spreads = np.linspace(0.5, 2.5, 2000)
    total = lnsum.LognormalSum(mu=-(spreads**2), sigma=spreads, rho=0.3, tolerance=1e-12)
    for _ in range(2):
        assert_is_interrupted(lambda: total.logcdf(1e-3))
    assert lnsum.LognormalSum(n=1, mu=0, sigma=1).cdf(1) == pytest.approx(0.5)


def test_a_panic_is_an_ordinary_exception():
    with pytest.raises(RuntimeError, match="could not finish.*provoked"):
        lnsum._engine.provoke_panic()


def test_a_plain_value_that_misses_its_tolerance_warns_its_caller():
    total = lnsum.LognormalSum(n=2, mu=0, sigma=1, tolerance=1e-17)
    assert not total.estimate("cdf", 3).converged
    with pytest.warns(lnsum.AccuracyWarning, match="cdf missed") as caught:
        total.cdf(3)
    assert caught[0].filename == __file__


def test_everything_public_has_a_docstring():
    for name in lnsum.__all__:
        public = getattr(lnsum, name)
        members = {key: member for key, member in vars(public).items() if not key.startswith("_")}
        for key, member in {name: public, **members}.items():
            assert inspect.getdoc(member), key


def test_the_stubs_match_the_extension(tmp_path):
    (tmp_path / "unlisted").write_text("lnsum._engine.__all__\n")
    command = [sys.executable, "-m", "mypy.stubtest", "lnsum._engine", "--allowlist", "unlisted"]
    subprocess.run(command, cwd=tmp_path, check=True)
