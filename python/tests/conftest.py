"""The tests run on the installed wheel. `bash .ci/run python` builds and installs it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session", autouse=True)
def empty_factor_cache(tmp_path_factory):
    os.environ["WICK_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"


@pytest.fixture(scope="session")
def reference():
    """The cases of a file of values from independent implementations."""
    return lambda name: [json.loads(line) for line in (ROOT / "tests" / "Fixtures" / name).read_text().splitlines()]


@pytest.fixture(scope="session")
def command():
    """Runs the command, whose program and first arguments are the lines of WICK_COMMAND."""
    if "WICK_COMMAND" not in os.environ:
        pytest.skip("WICK_COMMAND is not set.")
    start = os.environ["WICK_COMMAND"].splitlines()
    return lambda *words: subprocess.run([*start, *map(str, words)], capture_output=True, text=True, check=True).stdout


@pytest.fixture(scope="session")
def script():
    """Runs code in a new interpreter, and returns what it printed."""

    def run(code):
        done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=100)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    return run


@pytest.fixture(scope="session")
def half():
    """The correlation matrix of one half, under which n variables are all positive with probability 1 / (n + 1)."""
    return lambda n: (np.eye(n) + 1) / 2
