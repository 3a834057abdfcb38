"""Converters for the sweep to judge, on the manual's ellipsoid. Tests copy this file as mine.py."""

import math
import os
import pathlib
import sys
import time

import numpy as np

A, E2 = 6378137.0, 0.00669438


def ok(x, y, z, a=A, e2=E2):
    """On single numbers with `math`, for speed."""
    sqrt, sin, cos, atan2, degrees = (
        (np.sqrt, np.sin, np.cos, np.arctan2, np.degrees)
        if is_array(x)
        else (math.sqrt, math.sin, math.cos, math.atan2, math.degrees)
    )
    d = sqrt(x * x + y * y)
    lat = atan2(z, d * (1 - e2))
    for _ in range(12):
        lat = atan2(z + e2 * a * sin(lat) / sqrt(1 - e2 * sin(lat) ** 2), d)
    height = d * cos(lat) + z * sin(lat) - a * sqrt(1 - e2 * sin(lat) ** 2)
    return degrees(lat), degrees(atan2(y, x)), height


def is_array(x):
    return isinstance(x, np.ndarray)


def altered(change):
    """`change` gets B, L, H and then X, Y, Z, and gives the results."""
    return lambda x, y, z: change(*ok(x, y, z), x, y, z)


def pick(condition, one, other):
    return np.where(condition, one, other) if is_array(condition) else one if condition else other


def forward(lat, lon, h):
    lat, lon = np.radians(lat), np.radians(lon)
    n = A / np.sqrt(1 - E2 * np.sin(lat) ** 2)
    d = (n + h) * np.cos(lat)
    return d * np.cos(lon), d * np.sin(lon), (n * (1 - E2) + h) * np.sin(lat)


def enu(x, y, z, lat0, lon0, h0, tilt=lambda lat: lat):
    dx, dy, dz = (p - q for p, q in zip((x, y, z), forward(lat0, lon0, h0), strict=True))
    lat, lon = tilt(np.radians(lat0)), np.radians(lon0)
    out = np.cos(lon) * dx + np.sin(lon) * dy
    east = np.cos(lon) * dy - np.sin(lon) * dx
    return east, np.cos(lat) * dz - np.sin(lat) * out, np.cos(lat) * out + np.sin(lat) * dz


def aer(east, north, up):
    level = np.hypot(east, north)
    azimuth = np.degrees(np.arctan2(east, north)) % 360
    return azimuth, np.degrees(np.arctan2(up, level)), np.hypot(level, up)


def tilted(x, y, z, lat0, lon0, h0):
    x0, y0, z0 = forward(lat0, lon0, h0)
    return enu(x, y, z, lat0, lon0, h0, tilt=lambda _: np.arctan2(z0, np.hypot(x0, y0)))


def transposed(x, y, z, lat0, lon0, h0):
    """Each local axis gets a column of the matrix, not a row."""
    origin = forward(lat0, lon0, h0)
    dx, dy, dz = x - origin[0], y - origin[1], z - origin[2]
    lat, lon = np.radians(lat0), np.radians(lon0)
    out = np.cos(lat) * dz - np.sin(lat) * dy
    return (
        np.cos(lon) * out - np.sin(lon) * dx,
        np.sin(lon) * out + np.cos(lon) * dx,
        np.cos(lat) * dy + np.sin(lat) * dz,
    )


def turned_at_the_target(lat, lon, h, lat0, lon0, h0):
    return tuple(-part for part in enu(*forward(lat0, lon0, h0), lat, lon, h))


def only_turned(x, y, z, lat0, lon0, h0):
    x0, y0, z0 = forward(lat0, lon0, h0)
    return enu(x + x0, y + y0, z + z0, lat0, lon0, h0)


def one_origin_only(x, y, z, lat0, lon0, h0):
    east, north, up = enu(x, y, z, math.fsum([lat0]), lon0, h0)
    return east, north, up + is_array(x)


def blind_nearby(east, north, up):
    return aer(pick(abs(east) < 1e-3, 0.0, east), north, up)


# Sound


def scalars(x, y, z):
    return ok(math.fsum([x]), y, z)


def arrays(x, y, z):
    return ok(x.copy(), y, z)


eastward = altered(lambda b, lon, h, *_: (b, lon % 360, h))


def vandal(x, y, z):
    result = ok(x, y, z)
    x *= 0
    return result


def chatty(x, y, z):
    print("converting", file=sys.stderr)
    print("converting")
    return ok(x, y, z)


# Wrong in one style

high_on_arrays = altered(lambda b, lon, h, x, *_: (b, lon, h + 100 * is_array(x)))
tipped_on_scalars = altered(
    lambda b, lon, h, x, *_: (b if is_array(x) else b - math.copysign(0.9, b), lon, h)
)


def one_norm(x, y, z):
    return ok(np.linalg.norm([x, y]) + 0 * z, 0 * z, z)[0], *ok(x, y, z)[1:]


def shy_alone(x, y, z):
    if not is_array(x) and x == y == 0:
        raise ZeroDivisionError("on the <axis>")
    return ok(x, y, z)


def shy_together(x, y, z):
    if is_array(x) and ((x == 0) & (y == 0)).any():
        raise ZeroDivisionError("on the <axis>")
    return ok(x, y, z)


def one_sign(x, y, z):
    lat, lon, height = ok(x, y, z)
    if np.min(height) < 0 < np.max(height):
        raise ValueError("mixed signs")
    return lat, lon, height


def unmasked(x, y, z):
    """Right on one point. It raises on any longer batch that holds an east longitude."""
    lat, lon, height = ok(*map(np.atleast_1d, (x, y, z)))
    lon %= 360
    lon[lon > 180] = lon - 360
    return lat, lon, height


def first_decides(x, y, z):
    lat, lon, height = ok(x, y, z)
    return lat, lon, height + (is_array(z) and z[0] > 0) * (z < 0) * 1.0


# Wrong on a thin set

x_zero = altered(lambda b, lon, h, x, y, z: (b, pick((x == 0) & (z != 0), 0.0, lon), h))
y_zero = altered(lambda b, lon, h, x, y, z: (b, pick((y == 0) & (x > 0) & (z != 0), 180.0, lon), h))
z_zero = altered(lambda b, lon, h, x, y, z: (pick(z == 0, 90.0, b), lon, h))
minus_zero = altered(lambda b, lon, h, x, y, z: (b, lon, h + ((z == 0) & np.signbit(z))))
diagonal = altered(lambda b, lon, h, x, y, z: (b, lon, h + 0.01 * (abs(x) == abs(y))))
near_45 = altered(lambda b, lon, h, *_: (b, lon, h + 0.01 * (abs(b - 45) < 1e-7)))
sign_lost = altered(lambda b, lon, h, *_: (b, lon, pick((h > -1e-3) & (h < 0), -h, h)))
ridge = altered(lambda b, lon, h, *_: (b, lon, h + 1e-3 / (1 + ((b - 37.123) / 1e-4) ** 2)))
biased = altered(lambda b, lon, h, *_: (b, lon, h + 0.25 * (h > 15e3)))
southern_nan = altered(lambda b, lon, h, x, y, z: (b, lon, pick(z < 0, math.nan, h)))

# Wrong for a reason

wound_up = altered(lambda b, lon, h, *_: (b, lon + 720, h))
radians = altered(lambda b, lon, h, *_: (np.radians(b), np.radians(lon), h))
kilometres = altered(lambda b, lon, h, *_: (b, lon, h / 1000))
swapped = altered(lambda b, lon, h, *_: (lon, b, h))
westward = altered(lambda b, lon, h, *_: (b, -lon, h))
arctangent = altered(lambda b, lon, h, x, y, z: (b, np.degrees(np.arctan(np.divide(y, x))), h))
single = altered(lambda *values: tuple(np.float32(v) for v in values[:3]))
rounded = altered(lambda b, lon, h, *_: (np.round(b, 8), np.round(lon, 8), np.round(h, 3)))
geocentric = altered(lambda b, lon, h, x, y, z: (np.degrees(np.arctan2(z, np.hypot(x, y))), lon, h))


def quadrant_twice(x, y, z):
    """It uses atan2, and then adds the half turn that only atan needs."""
    lat, lon, height = ok(x, y, z)
    return lat, lon + 180 * np.sign(y) * (x < 0), height


def high_up(x, y, z):
    lat, lon, height = ok(x, y, z)
    return lat, lon, height + 7


def axes_swapped(x, y, z):
    return ok(y, x, z)


def krassovsky(x, y, z):
    return ok(x, y, z, 6378245.0, (2 - 1 / 298.3) / 298.3)


def nameless(x, y, z):
    return ok(x, y, z, 6378000.0, (2 - 1 / 290) / 290)


def sphere(x, y, z):
    return ok(x, y, z, 6371000.0, 0.0)


def no_iteration(x, y, z):
    d = np.hypot(x, y)
    lat = np.arctan2(z, d * (1 - E2))
    height = d * np.cos(lat) + z * np.sin(lat) - A * np.sqrt(1 - E2 * np.sin(lat) ** 2)
    return np.degrees(lat), np.degrees(np.arctan2(y, x)), height


def one_step(x, y, z):
    """Bowring's: its small error is none of the usual causes."""
    d, b = np.hypot(x, y), A * math.sqrt(1 - E2)
    beta = np.arctan2(z * A, d * b)
    lat = np.arctan2(z + E2 / (1 - E2) * b * np.sin(beta) ** 3, d - E2 * A * np.cos(beta) ** 3)
    return np.degrees(lat), *ok(x, y, z)[1:]


# Meant for a part of the Earth


def _require(condition):
    if not np.all(condition):
        raise ValueError("outside my domain")


def on_land(lat, lon, h):
    _require((h >= 0) & (h <= 9000))
    return forward(lat, lon, h)


def european(lat, lon, h):
    _require((lat >= 34) & (lat <= 72) & (lon >= -25) & (lon <= 45))
    return forward(lat, lon, h)


def exact_enu(lat, lon, h, lat0, lon0, h0):
    return enu(*forward(lat, lon, h), lat0, lon0, h0)


def enu_on_land(lat, lon, h, lat0, lon0, h0):
    _require((np.minimum(h, h0) >= -500) & (np.maximum(h, h0) <= 9000))
    return exact_enu(lat, lon, h, lat0, lon0, h0)


def flat(lat, lon, h, lat0, lon0, h0, cos=np.cos):
    w2 = 1 - E2 * np.sin(np.radians(lat0)) ** 2
    normal = A / np.sqrt(w2)
    east = np.radians((lon - lon0 + 180) % 360 - 180) * (normal + h0) * cos(np.radians(lat0))
    return east, np.radians(lat - lat0) * (normal * (1 - E2) / w2 + h0), h - h0


def single_radians(x, y, z):
    lat, lon, height = ok(x, y, z)
    return np.float32(np.radians(lat)), np.float32(np.radians(lon)), np.float32(height)


def look_angles(x, y, z, lat0, lon0, h0):
    return aer(*enu(x, y, z, lat0, lon0, h0))[:2]


# Wrong in ways that people report against real libraries


def flat_without_cosine(*arguments):
    return flat(*arguments, cos=np.ones_like)


def clipped(lat, lon, h):
    return forward(lat, np.clip(lon, -180, 180), h)


def backsight(east, north, up):
    azimuth, elevation, distance = aer(east, north, up)
    return (azimuth + 180) % 360, elevation, distance


def geoid_removed(lat, lon, h):
    return forward(lat, lon, h - 43.5)


def wrong_last_row(x, y, z, lat0, lon0, h0):
    east, north, up = enu(x, y, z, lat0, lon0, h0)
    dz = z - forward(lat0, lon0, h0)[2]
    return east, north, up + (np.sin(np.radians(lon0)) - np.sin(np.radians(lat0))) * dz


def rough_pi(lat, lon, h):
    return forward(lat * 3.14159 / math.pi, lon * 3.14159 / math.pi, h)


def normal_from_degrees(lat, lon, h):
    normal, wrong = (A / np.sqrt(1 - E2 * np.sin(angle) ** 2) for angle in (np.radians(lat), lat))
    return forward(lat, lon, h + wrong - normal)


def origin_in_single(x, y, z, lat0, lon0, h0):
    slip = [part - np.float64(np.float32(part)) for part in forward(lat0, lon0, h0)]
    return enu(x + slip[0], y + slip[1], z + slip[2], lat0, lon0, h0)


def origin_at_sea_level(x, y, z, x0, y0, z0):
    return enu(x, y, z, *ok(x0, y0, z0)[:2], 0)


def from_the_target(x, y, z, lat0, lon0, h0):
    return enu(*forward(lat0, lon0, h0), *ok(x, y, z))


def reduced(x, y, z):
    lat, lon, height = ok(x, y, z)
    return np.degrees(np.arctan(math.sqrt(1 - E2) * np.tan(np.radians(lat)))), lon, height


_ORIGINS = []


def first_origin_kept(x, y, z, lat0, lon0, h0):
    if not _ORIGINS:
        _ORIGINS.extend(np.ravel(part)[0] for part in (lat0, lon0, h0))
    return enu(x, y, z, *_ORIGINS)


def forward_in_single(lat, lon, h):
    return forward(np.float32(lat), np.float32(lon), np.float32(h))


def lat_for_lon(lat, lon, h):
    return forward(lat, lat, h)


# Misbehaving


def formula_2(x, y, z):
    """The manual's, with its stop rule taken literally."""
    d, previous = math.hypot(x, y), None
    lat = math.atan2(z, d * (1 - E2))
    while lat != previous:
        normal = A / math.sqrt(1 - E2 * math.sin(lat) ** 2)
        previous, lat = lat, math.atan2(z, d - E2 * normal * math.cos(lat))
    return math.degrees(lat), *ok(x, y, z)[1:]


def at_the_pole(mischief):
    def convert(x, y, z):
        if np.any((x == 0) & (y == 0)):
            mischief()
        return ok(x, y, z)

    return convert


def shout():
    while True:
        print("!" * 10_000)


sleeps = at_the_pole(lambda: time.sleep(600))
crashes = at_the_pole(os.abort)
vanishes = at_the_pole(lambda: os._exit(0))
floods = at_the_pole(shout)


def leaves(x, y, z):
    sys.exit(3)


def nothing(x, y, z):
    pass


def stuck(x, y, z):
    pathlib.Path("pid").write_text(str(os.getpid()))
    pathlib.Path("started").touch()
    time.sleep(600)
