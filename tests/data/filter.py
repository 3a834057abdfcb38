"""X, Y, Z to B, L, H as a text filter that starts quickly. Its argument is a number's format."""

import sys
from math import atan2, cos, degrees, hypot, sin, sqrt

A, E2 = 6378137.0, 0.00669438

for line in sys.stdin:
    x, y, z = map(float, line.split())
    d, lat = hypot(x, y), atan2(z, hypot(x, y) * (1 - E2))
    for _ in range(8):
        lat = atan2(z + E2 * A * sin(lat) / sqrt(1 - E2 * sin(lat) ** 2), d)
    height = d * cos(lat) + z * sin(lat) - A * sqrt(1 - E2 * sin(lat) ** 2)
    print(*(format(value, sys.argv[1]) for value in (degrees(lat), degrees(atan2(y, x)), height)))
