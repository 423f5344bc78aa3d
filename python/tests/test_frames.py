"""A frame means what the same table means in a file."""

import datetime
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from wick_ep import glm

TYPED = Path(__file__).resolve().parents[2] / "tests" / "Fixtures" / "files" / "typed"
Y = [0.3, 1.1, 2.4, 0.1, 1.5, 1.9]


@pytest.mark.filterwarnings("ignore:.*dropped 1 row")
def test_a_frame_gives_the_fit_of_its_files(command):
    formula = "y ~ . - site + (1 | site)"
    printed = json.loads(command("glm", TYPED / "visits.csv", "--formula", formula, "--missing", "drop", "--json"))
    for data in pd.read_csv(TYPED / "visits.csv", parse_dates=["day"]), TYPED / "visits.parquet":
        fit = glm(formula, data, missing="drop")
        assert fit.log_z == pytest.approx(printed["logZ"], abs=1e-9)
        assert list(fit.params) == pytest.approx([entry["mean"] for entry in printed["coefficients"]], abs=1e-9)


def test_categories_of_floats_keep_their_order():
    dose = pd.Categorical([2.0, 0.5, 1.0] * 2, [2.0, 1.0, 0.5], ordered=True)
    fit = glm("y ~ dose", pd.DataFrame({"dose": dose, "y": Y}))
    assert list(fit.params.index) == ["(Intercept)", "dose1", "dose0.5"]


def test_zoned_times_are_instants():
    # The clocks went forward in that night.
    utc = pd.Series(pd.date_range("2024-03-30 22:00", periods=6, freq="60min"))
    zoned = utc.dt.tz_localize("UTC").dt.tz_convert("Europe/Berlin")
    expected = glm("y ~ t", {"t": utc, "y": Y}).params
    for times in zoned, pd.DatetimeIndex(zoned), [cell.to_pydatetime() for cell in zoned]:
        assert np.array_equal(glm("y ~ t", {"t": times, "y": Y}).params, expected)


def test_times_of_day_are_hours():
    hours = [6, 9, 14, 7, 11, 13]
    fit = glm("y ~ t", {"t": [datetime.time(hour) for hour in hours], "y": Y})
    assert list(fit.params) == pytest.approx(list(glm("y ~ t", {"t": hours, "y": Y}).params))


def test_a_parameter_may_be_bound_to_any_column():
    table = {"x": Y, "y": [1, 4, 9, 0, 6, 5]}
    years = [1, 2, 3, 1, 2, 1]
    bound = glm("y ~ x", {**table, "years": years}, "poisson", bind={"exposure": "years"})
    assert bound.log_z == glm("y ~ x", {**table, "exposure": years}, "poisson").log_z
