"""Times OpenBLAS forming the normal matrix of ROWS by COLUMNS, and prints JSON."""

import json
import sys
import time

import numpy
from scipy.linalg.blas import dsyrk

rows, columns = map(int, sys.argv[1:3])
design = numpy.random.default_rng(1).random((columns, rows)).T
seconds = []
for _ in range(5):
    began = time.perf_counter()
    dsyrk(1.0, design, trans=1)
    seconds.append(time.perf_counter() - began)
with open("/proc/self/maps") as maps:
    print(json.dumps({"seconds": seconds, "isOpenBlas": "openblas" in maps.read()}))
