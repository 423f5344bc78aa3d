"""Writes one simulated table in each typed format, and a column of each type. Run it in this folder."""
import datetime as dt
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

random, n = np.random.default_rng(27), 48
visits = pd.DataFrame({
    "site": [f"S{k % 6}" for k in range(n)],
    "arm": random.choice(["none", "no_drug", "Usual care"], n),
    "day": pd.Timestamp("2024-01-02") + pd.to_timedelta(random.integers(0, 11, n), "D"),
    "smoker": random.random(n) < 0.4,
    "age": pd.array(random.integers(20, 70, n), "Int64"),
    "dose": random.gamma(4, 0.5, n).round(2),
})
visits["y"] = (visits.dose + (visits.arm == "none") + random.normal(size=6)[np.arange(n) % 6]
               + random.normal(0, 0.5, n)).round(2)
visits.loc[7, "age"] = pd.NA
visits.to_csv("visits.csv", index=False)
visits.to_excel("visits.xlsx", index=False)
visits.set_axis(random.permutation(n)).to_parquet("visits.parquet", row_group_size=20)
pl.from_pandas(visits).with_columns(pl.col("arm").cast(pl.Categorical)).write_parquet("polars.parquet")
visits.assign(rating=pd.qcut(visits.y, 3, ["worse", "same", "better"])).to_parquet("rated.parquet")
visits.to_parquet(
    "encoded.parquet", data_page_version="2.0", use_dictionary=False, column_encoding={"arm": "DELTA_BYTE_ARRAY"})
with open("visits.arff", "w") as arff:
    arff.write("@relation visits\n@attribute site string\n@attribute arm {none, no_drug, 'Usual care'}\n"
               "@attribute day date 'dd/MM/yyyy'\n@attribute smoker {False, True}\n@attribute age integer\n"
               "@attribute dose real\n@attribute y real\n@data\n")
    visits.replace("Usual care", "'Usual care'").to_csv(
        arff, index=False, header=False, na_rep="?", date_format="%d/%m/%Y")

moment = dt.datetime(2024, 3, 1, 14, 30, 5, 250000)
pq.write_table(pa.table({
    "int8": pa.array([-1, None, 3], pa.int8()),
    "uint32": pa.array([4000000000, None, 3], pa.uint32()),
    "id": [2**60 + 1, None, 2**60 + 2],
    "float32": pa.array([0.5, None, float("nan")], pa.float32()),
    "decimal": pa.array([Decimal("-1.25"), None, Decimal(3)], pa.decimal128(6, 2)),
    "truth": [True, None, False],
    "word": ["NA", None, "12"],
    "date": [moment.date(), None, dt.date(1960, 1, 2)],
    "naive": pa.array([moment, None, dt.datetime(1960, 1, 2)], pa.timestamp("ns")),
    "zoned": pa.array([moment, None, moment], pa.timestamp("us", "Asia/Tokyo")),
    "time": pa.array([moment.time(), None, dt.time(0, 1)], pa.time32("ms")),
    "duration": pa.array([dt.timedelta(hours=36), None, dt.timedelta(0)], pa.duration("us")),
    "list": [[1], [2, 3], None],
    "record": [{"part": 1}, None, {"part": 2}],
}), "types.parquet")

grades = pd.DataFrame({
    "grade": pd.Categorical(["mid", "high", None, "low"], ["low", "unused", "mid", "high"], ordered=True),
    "code": pd.Categorical([3, 1, 2, 3]),
    "month": pd.period_range("2024-01", periods=4, freq="M"),
}, index=pd.Index(list("abcd"), name="key"))
for codec in ("none", "snappy", "gzip", "brotli", "zstd", "lz4"):
    grades.to_parquet(f"grades_{codec}.parquet", compression=codec, row_group_size=2, write_statistics=False)

for year, epoch in ((1900, dt.datetime(1899, 12, 30)), (1904, dt.datetime(1904, 1, 1))):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.active.append(["time", "duration", "date"])
    for time, hours, day in ((dt.time(6, 30), 100.5, 1), (dt.time(0), -0.75, 2), (dt.time(23, 15), 2, 3)):
        book.active.append([time, dt.timedelta(hours=hours), dt.date(1904 if year == 1904 else 2024, 1, day)])
    book.save(f"times_{year}.xlsx")
