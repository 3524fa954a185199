"""Writes resources/earth from Debian's python3-erfa and python3-astropy. Run it from the project's root."""

import gzip
from pathlib import Path

import astropy.utils.iers
import erfa
import numpy

FIRST_DAY = 36924  # 1959-12-22, ten days before UTC began
END_DAY = 77077  # 2069-11-27
MICROARCSECONDS = 180 / numpy.pi * 3600e6


def write(name: str, text: str) -> None:
    Path("resources/earth", name).write_bytes(gzip.compress(text.encode(), mtime=0))


days = numpy.arange(FIRST_DAY, END_DAY)
pole = numpy.rint(numpy.column_stack(erfa.xys06a(2400000.5, days)) * MICROARCSECONDS).astype(int)
# Daily changes pack far smaller than the values.
changes = numpy.diff(pole, axis=0, prepend=0)
write("precession-nutation.txt.gz", "\n".join([str(FIRST_DAY), *(" ".join(map(str, row)) for row in changes)]))

series = Path(astropy.utils.iers.IERS_B_FILE).read_text().splitlines()
records = [line.split()[:10] for line in series if line[:4].isdigit()]
write("eop-c04.txt.gz", "# IERS EOP 14 C04: date, MJD, x, y, UT1-UTC, LOD, dX, dY\n" + "".join(" ".join(record) + "\n" for record in records))
