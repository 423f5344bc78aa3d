"""pandas_read.py DATA.csv: the best time of several calls of read_csv in one process, and the table's sum, as JSON."""
import json
import sys
import timeit

import pandas

seconds = min(timeit.repeat(lambda: pandas.read_csv(sys.argv[1]), number=1, repeat=5))
print(json.dumps({"seconds": seconds, "sum": float(pandas.read_csv(sys.argv[1]).to_numpy().sum())}))
