"""The height anomaly or the gravity anomaly of a disturbing potential at points, by ducc0 on spheres of a few radii."""

import sys

import ducc0
import numpy as np

coefficient_file, point_file, output, quantity = sys.argv[1:5]
degree, layers, threads = map(int, sys.argv[5:8])
gm, model_radius, epsilon = map(float, sys.argv[8:11])

# GRS80.
A, E2, EQUATORIAL, SOMIGLIANA, FLATTENING, SPIN = (
    6378137.0, 0.00669438002290, 9.7803267715, 0.001931851353, 0.00335281068118, 0.00344978600308,
)

# Single precision is quicker, and ducc0 allows it down to this accuracy.
real, complex_ = (np.float32, np.complex64) if epsilon > 1e-6 else (np.float64, np.complex128)
alm = np.fromfile(coefficient_file, np.complex128).astype(complex_, copy=False)
latitude, longitude, height = np.fromfile(point_file).reshape(3, -1)
sine = np.sin(latitude)
root = np.sqrt(1 - E2 * sine**2)
from_axis, z = (A / root + height) * np.cos(latitude), (A / root * (1 - E2) + height) * sine
radius = np.hypot(from_axis, z)
places = np.stack([np.arctan2(from_axis, z), longitude % (2 * np.pi)], axis=1)

degrees = np.arange(degree + 1)
half = (radius.max() - radius.min()) / 2
radii = radius.min() + half * (1 + np.cos(np.pi * (np.arange(layers) + 0.5) / layers))
values = np.zeros_like(radius)
for own in radii:
    factors = gm / own * (model_radius / own) ** degrees
    if quantity == "anomaly":
        factors *= 1e5 * (degrees - 1) / own
    factors = factors.astype(real)
    scaled = alm * np.concatenate([factors[order:] for order in degrees])
    layer = ducc0.sht.synthesis_general(
        alm=scaled[None], spin=0, lmax=degree, loc=places, epsilon=epsilon, nthreads=threads
    )[0]
    weight = np.ones_like(radius)
    for other in radii[radii != own]:
        weight *= (radius - other) / (own - other)
    values += weight * layer

if quantity == "height-anomaly":
    fall = 2 * (1 + FLATTENING + SPIN - 2 * FLATTENING * sine**2) * height / A - 3 * (height / A) ** 2
    values /= EQUATORIAL * (1 + SOMIGLIANA * sine**2) / root * (1 - fall)
values.tofile(output)
