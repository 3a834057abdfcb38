"""The same problems in mpmath at 60 digits, by a fourth method: a root in the reduced latitude."""

import mpmath
from mpmath import mpf

mpmath.mp.dps = 60

CONSTANTS = {
    "manual": (mpf(6378137), mpf("0.00669438")),
    "wgs84": (mpf(6378137), 1 - (1 - 1 / mpf("298.257223563")) ** 2),
    "grs80": (mpf(6378137), 1 - (1 - 1 / mpf("298.257222101")) ** 2),
    "krass": (mpf(6378245), 1 - (1 - 1 / mpf("298.3")) ** 2),
    "clrk66": (mpf("6378206.4"), 1 - (mpf("6356583.8") / mpf("6378206.4")) ** 2),
    "a=6371000,e2=0": (mpf(6371000), mpf(0)),
}


def exact(value):
    """A number or a pair of doubles, with every bit."""
    if value != value:
        return mpmath.nan
    if hasattr(value, "low"):
        return mpf(float(value.high)) + mpf(float(value.low))
    numerator, denominator = (value[()] if hasattr(value, "ndim") else value).as_integer_ratio()
    return mpf(numerator) / denominator


def geodetic(xyz, ellipsoid="manual"):
    a, e2 = CONSTANTS[ellipsoid]
    b = a * mpmath.sqrt(1 - e2)
    x, y, z = (mpf(float(c)) for c in xyz)
    d = mpmath.hypot(x, y)
    beta = mpmath.atan2(a * z, b * d)
    for _ in range(100):
        cos, sin = mpmath.cos_sin(beta)
        step = (a * d * sin - b * z * cos - a * a * e2 * sin * cos) / (
            a * d * cos + b * z * sin - a * a * e2 * (cos * cos - sin * sin)
        )
        beta -= step
        if abs(step) < mpf(10) ** (10 - mpmath.mp.dps):
            break
    else:
        raise AssertionError(f"the oracle did not converge at {xyz}")
    cos, sin = mpmath.cos_sin(beta)
    lat = mpmath.atan2(a * sin, b * cos)
    height = (d - a * cos) * mpmath.cos(lat) + (z - b * sin) * mpmath.sin(lat)
    return lat, mpmath.atan2(y, x), height


def geocentric(lat, lon, height, ellipsoid="manual"):
    a, e2 = CONSTANTS[ellipsoid]
    n = a / mpmath.sqrt(1 - e2 * mpmath.sin(lat) ** 2)
    d = (n + height) * mpmath.cos(lat)
    z = (n * (1 - e2) + height) * mpmath.sin(lat)
    return mpmath.matrix([d * mpmath.cos(lon), d * mpmath.sin(lon), z])


def vector(values):
    return mpmath.matrix([exact(v) for v in values])


def miss(xyz, found, ellipsoid="manual"):
    """How far from the point its alleged B, L, H lie, by the closed forward formulas."""
    return float(mpmath.norm(geocentric(*map(exact, found), ellipsoid) - vector(xyz)))


def local(origin, point, ellipsoid="manual"):
    """North, east and up, by two plane rotations."""
    lat, lon, _ = geodetic(origin, ellipsoid)
    return turned(lat, lon, vector(point) - vector(origin))


def turned(lat, lon, chord):
    dx, dy, dz = chord
    level = mpmath.mpc(dx, dy) * mpmath.expj(-lon)
    tilted = mpmath.mpc(level.real, dz) * mpmath.expj(-lat)
    return mpmath.matrix([tilted.imag, level.imag, tilted.real])


def offset(s, azimuth, zenith):
    run = s * mpmath.sin(zenith)
    return mpmath.matrix(
        [run * mpmath.cos(azimuth), run * mpmath.sin(azimuth), s * mpmath.cos(zenith)]
    )


def distance(p, q):
    return float(mpmath.norm(p - q))


def _plain(names, values):
    """By their plain names, in radians and metres."""
    point = {}
    for name, value in zip(names, map(exact, values), strict=True):
        word, _, unit = name.partition("_")
        is_angle = word.rstrip("0") in ("lat", "lon", "azimuth", "zenith", "elevation")
        value *= 1000 if unit == "km" else mpmath.pi / 180 if is_angle and not unit else 1
        if word == "elevation":
            word, value = "zenith", mpmath.pi / 2 - value
        elif word in ("down", "depth"):
            word, value = {"down": "up", "depth": "h"}[word], -value
        point[word] = value
    return point


def _in_horizon(point, origin, ellipsoid):
    """Any point as north, east and up: a rotation keeps distances."""
    if "north" in point:
        return mpmath.matrix([point["north"], point["east"], point["up"]])
    if "range" in point:
        return offset(point["range"], point["azimuth"], point["zenith"])
    if "x0" in origin:
        centre = mpmath.matrix([origin["x0"], origin["y0"], origin["z0"]])
        lat, lon, _ = geodetic(centre, ellipsoid)
    else:
        lat, lon = origin.get("lat0", 0), origin.get("lon0", 0)
        centre = geocentric(lat, lon, origin.get("h0", 0), ellipsoid)
    if "x" in point:
        return turned(lat, lon, mpmath.matrix([point[c] for c in "xyz"]) - centre)
    return turned(lat, lon, geocentric(point["lat"], point["lon"], point["h"], ellipsoid) - centre)


def error(inputs, given, results, found, ellipsoid="manual"):
    """Of any conversion, by the names of a signature. The origin follows the source."""
    origin = _plain(inputs[3:], given[3:])
    true = _in_horizon(_plain(inputs[:3], given[:3]), origin, ellipsoid)
    return distance(true, _in_horizon(_plain(results, found), origin, ellipsoid))
