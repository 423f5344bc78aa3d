"""The runtime inside the interpreter: its files, signals, threads, forks and workers."""

import os
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path

import numpy as np
import pytest

import wick_ep
from wick_ep import _calls, box

linux = pytest.mark.skipif(sys.platform != "linux", reason="It uses /proc, signals or fork.")


@linux
def test_the_runtime_is_the_wheels_own():
    wick_ep.Factor("factor fresh\nparam y\nnormalizer = Phi(y * m / sqrt(1 + v * y^2))")
    mapped = {line.split(None, 5)[-1] for line in Path("/proc/self/maps").read_text().splitlines()}
    dotnet = {Path(path) for path in mapped if path.endswith(".dll") or "libcoreclr" in path or "libSystem." in path}
    assert {path.parent for path in dotnet} == {Path(wick_ep.__file__).resolve().parent / "dotnet"}
    assert "DOTNET_EnableDiagnostics" not in os.environ


@linux
def test_only_compiling_loads_openssl(script):
    assert script("""if True:
        import wick_ep
        wick_ep.glm("y ~ 1", {"y": [0, 1]}, "logistic").predict({"y": [0]})
        print("Native.OpenSsl" in open("/proc/self/maps").read())
    """) == "False"


def test_the_wheel_needs_only_numpy_and_has_its_licences():
    assert [entry.split(">")[0] for entry in metadata.requires("wick-ep")] == ["numpy"]
    names = {path.name.upper() for path in metadata.files("wick-ep") if "licenses" in path.parts}
    assert {"LICENSE", "THIRD-PARTY.TXT", "LICENSE.TXT", "THIRD-PARTY-NOTICES.TXT"} <= names


def test_it_works_with_numpy_alone(script):
    assert script("""if True:
        import pickle, sys
        sys.modules.update(sklearn=None, pandas=None, scipy=None)
        import wick_ep
        X, y = [[0], [1], [2], [3]], ["a", "a", "b", "b"]
        model = wick_ep.GaussianProcessClassifier(lengthscale=2).set_params(amplitude=3).fit(X, y)
        print(model, pickle.loads(pickle.dumps(model)).score(X, y))
        print(list(wick_ep.glm("y ~ x", {"x": [0, 2, 1, 3], "y": y}).params))
    """) == "GaussianProcessClassifier(lengthscale=2, amplitude=3) 1.0\n['(Intercept)', 'x']"


@linux
def test_ctrl_c_stops_the_work_and_the_next_call_runs(script):
    assert script("""if True:
        import os, signal, threading, numpy, wick_ep
        signal.signal(signal.SIGINT, signal.default_int_handler)
        covariance = numpy.eye(100) + 1
        wick_ep.box(covariance, 0, samples=10)
        for attempt in range(2):
            threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
            try:
                wick_ep.box(covariance, 0, samples=2_000_000_000)
            except KeyboardInterrupt:
                print("stopped")
        for thread in set(threading.enumerate()) - {threading.current_thread()}:
            thread.join()
        print(round(wick_ep.box(1, 0).probability, 12))
    """) == "stopped\nstopped\n0.5"


@linux
def test_a_forked_child_gets_advice_and_the_parent_goes_on(script):
    assert script("""if True:
        import os, wick_ep
        fit = wick_ep.glm("y ~ 1", {"y": [0, 1]})
        if os.fork() == 0:
            try:
                del fit
                wick_ep.box(1, 0)
            except RuntimeError as failure:
                print("spawn" in str(failure), flush=True)
            os._exit(0)
        print(os.wait()[1], fit.predict({"y": [0]}).round(3))
    """) == "True\n0 [0.5]"


def test_a_call_ends_while_another_thread_is_inside_one(half, monkeypatch):
    number = 10**9
    monkeypatch.setattr(_calls, "_numbers", iter(range(number, 2 * number)))

    def endless():
        with pytest.raises(KeyboardInterrupt):
            box(half(100), 0, samples=2_000_000_000)

    thread = threading.Thread(target=endless, daemon=True)
    thread.start()
    time.sleep(0.2)
    try:
        assert box(1, 0).probability == pytest.approx(0.5) and thread.is_alive()
    finally:
        _calls._runtime.runtime().cancel(number)
        thread.join()


def test_threads_give_the_results_of_one(half):
    uppers = np.random.default_rng(0).normal(size=(200, 5))
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda upper: box(half(5), upper=upper).log_z, uppers))
    assert found == list(box(half(5), upper=uppers).log_z)


def test_arrays_do_not_travel_as_text(half, monkeypatch):
    lengths, dumps, loads = [], _calls.json.dumps, _calls.json.loads
    monkeypatch.setattr(_calls.json, "dumps", lambda *a, **k: (lengths.append(len(dumps(*a, **k))), dumps(*a, **k))[1])
    monkeypatch.setattr(_calls.json, "loads", lambda text, **k: (lengths.append(len(text)), loads(text, **k))[1])
    assert box(half(100), 0, full_covariance=True).covariance.shape == (100, 100)
    assert len(lengths) == 2 and max(lengths) < 3000
