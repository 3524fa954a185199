"""Times OpenBLAS, and prints JSON. Call it as: normal ROWS COLUMNS, or cholesky SIZE."""

import json
import sys
import time

import numpy
from scipy.linalg.blas import dsyrk
from scipy.linalg.lapack import dpotrf

sizes = [int(word) for word in sys.argv[2:]]
matrix = numpy.random.default_rng(1).random((sizes[-1], sizes[0])).T
seconds = []
for _ in range(1 if sys.argv[1] == "cholesky" else 5):
    if sys.argv[1] == "cholesky":
        work = matrix.copy(order="F")
        numpy.fill_diagonal(work, sizes[0])
        began = time.perf_counter()
        assert dpotrf(work, lower=1, clean=0, overwrite_a=1)[1] == 0
    else:
        began = time.perf_counter()
        dsyrk(1.0, matrix, trans=1)
    seconds.append(time.perf_counter() - began)
with open("/proc/self/maps") as maps:
    print(json.dumps({"seconds": seconds, "isOpenBlas": "openblas" in maps.read()}))
