"""Collocation as a careful user would write it with NumPy and SciPy: gravity anomalies to a grid of height anomalies with errors.

Call it as: ANOMALIES.csv OUTPUT.csv SETTINGS, the last in JSON. It prints JSON.
The covariance is Tscherning and Rapp's (1974) model, summed once into a table by distance and height.
"""

import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy
from scipy.linalg import cho_factor, cho_solve, solve_triangular

RADIUS = 6371000.0
MILLIGAL = 1e-5
DISTANCES = 4096
# Rows of a matrix that are formed at once: few enough to stay in the cache.
ROWS = 8
# Degrees that are added to the table at once.
BLOCK = 512

settings = json.loads(sys.argv[3])
latitude, longitude, height, values, sigma = numpy.loadtxt(sys.argv[1], delimiter=",", skiprows=1).T
south, north, west, east, step = settings["grid"]
nodes = numpy.meshgrid(
    numpy.arange(south, north + step / 2, step), numpy.arange(west, east + step / 2, step), indexing="ij"
)
node_latitude, node_longitude = (axis.ravel() for axis in nodes)


def unit_vectors(north, east):
    north, east = numpy.radians(north), numpy.radians(east)
    return numpy.cos(north) * numpy.cos(east), numpy.cos(north) * numpy.sin(east), numpy.sin(north)


places, targets = unit_vectors(latitude, longitude), unit_vectors(node_latitude, node_longitude)
levels = numpy.log1p(height / RADIUS)

# A covariance depends on the heights through the sum of the levels alone. A cubic serves; a parabola spoils the errors.
decay = -2 * numpy.log1p(-settings["depth"] / RADIUS)
degrees = settings["degree"] + 1.0 + numpy.arange(BLOCK * numpy.ceil(20 / decay / BLOCK))
potential = numpy.exp(-(degrees + 1) * decay) / ((degrees - 1) * (degrees - 2) * (degrees + settings["b"]))
potential *= settings["variance"] * (MILLIGAL * RADIUS) ** 2 / (potential * (degrees - 1) ** 2).sum()
sums = numpy.linspace(0, 2 * levels.max(), 4)
powers = numpy.linalg.solve(numpy.vander(sums, increasing=True), numpy.exp(-numpy.outer(sums, degrees + 1)))
weights = numpy.vstack([powers * potential * (degrees - 1) ** power for power in (2, 1)])

# Distances grow with the square of the index. Even steps would blunt the peak, and cost millimetres of geoid.
spacing = 1.01 * numpy.radians(numpy.hypot(north - south, east - west)) / DISTANCES**2
cosines = 1 - (spacing * numpy.arange(DISTANCES + 1.0) ** 2) ** 2 / 2
table = numpy.zeros((8, DISTANCES + 1))
legendre = numpy.empty((BLOCK, DISTANCES + 1))
previous, current = numpy.ones_like(cosines), cosines
for n in range(1, int(degrees[-1]) + 1):
    term = n - int(degrees[0])
    if term >= 0:
        legendre[term % BLOCK] = current
        if term % BLOCK == BLOCK - 1:
            table += weights[:, term + 1 - BLOCK : term + 1] @ legendre
    previous, current = current, (2 * n + 1) / (n + 1) * cosines * current - n / (n + 1) * previous


def covariances(table, rows, row_levels, row_weights, is_triangle):
    """Between those signals and the anomalies. NumPy releases the interpreter's lock, so threads share the work."""
    matrix = numpy.zeros((len(row_levels), len(levels)))
    slopes = numpy.diff(table)
    row_vectors, vectors = numpy.array(rows).T, numpy.array(places)

    def fill(first):
        own = slice(first, first + ROWS)
        others = slice(0, first + ROWS if is_triangle else None)
        place = numpy.einsum("ik,kj->ij", row_vectors[own], vectors[:, others])
        place = numpy.sqrt(numpy.abs(1 - place) * (2 / spacing**2))
        numpy.sqrt(place, out=place)
        index = place.astype(numpy.intp)
        place -= index
        level = row_levels[own, None] + levels[others]
        total = table[3].take(index) + place * slopes[3].take(index)
        for power in (2, 1, 0):
            total *= level
            total += table[power].take(index)
            total += place * slopes[power].take(index)
        total *= row_weights[own, None]
        numpy.divide(total, RADIUS + height[others], out=matrix[own, others])

    with ThreadPoolExecutor(int(os.environ["OPENBLAS_NUM_THREADS"])) as threads:
        list(threads.map(fill, range(0, len(row_levels), ROWS)))
    return matrix


# Somigliana's formula for GRS80.
sine_squared = targets[2] ** 2
gravity = 9.7803267715 * (1 + 0.001931851353 * sine_squared) / numpy.sqrt(1 - 0.0066943800229 * sine_squared)

matrix = covariances(table[:4], places, levels, 1 / (RADIUS + height), True)
matrix[numpy.diag_indices_from(matrix)] += (sigma * MILLIGAL) ** 2
# The transpose is in Fortran's order, so that nothing is copied.
factor = cho_factor(matrix.T, overwrite_a=True, check_finite=False)
cross = covariances(table[4:], targets, numpy.zeros_like(gravity), 1 / gravity, False)
columns = [node_latitude, node_longitude, cross @ cho_solve(factor, values * MILLIGAL, check_finite=False)]
reduced = solve_triangular(factor[0], cross.T, trans="T", overwrite_b=True, check_finite=False)
columns.append(numpy.sqrt(potential.sum() / gravity**2 - numpy.einsum("ij,ij->j", reduced, reduced)))
numpy.savetxt(sys.argv[2], numpy.array(columns).T, delimiter=",", header="lat,lon,value,sigma", comments="")

with open("/proc/self/maps") as maps:
    print(json.dumps({"isOpenBlas": "openblas" in maps.read()}))
