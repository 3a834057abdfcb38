"""A sound converter for each of the twelve problems, and a quick way to judge a function."""

import importlib.util
from itertools import permutations
from pathlib import Path

import numpy as np
from helpers import DATA

from crosscheck.converters.calling import Function
from crosscheck.converters.host import InThisProcess
from crosscheck.converters.naming import Candidate, Imported
from crosscheck.converters.signature import read_signature
from crosscheck.ellipsoid import MANUAL
from crosscheck.sweep.measuring.candidate_calls import Part, record_of
from crosscheck.sweep.pages.diagnosis import diagnosis_of
from crosscheck.sweep.space.domain import read_domain
from crosscheck.sweep.space.plan import Plan, choose_bands
from crosscheck.sweep.verdicts.all_methods import Judgement

_spec = importlib.util.spec_from_file_location("converters", DATA / "converters.py")
mine = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(mine)

NAMES = {
    "geocentric": ["x", "y", "z"],
    "geodetic": ["lat", "lon", "h"],
    "local": ["north", "east", "up"],
    "polar": ["range", "azimuth", "zenith"],
}
PROBLEMS = list(permutations(NAMES, 2))
TOPOCENTRIC = ("local", "polar")


def input_names(source, result):
    has_origin = (source in TOPOCENTRIC) != (result in TOPOCENTRIC)
    return NAMES[source] + (["lat0", "lon0", "h0"] if has_origin else [])


def signature_of(source, result):
    return f"({','.join(input_names(source, result))}) -> {','.join(NAMES[result])}"


def sound(source, result, inputs, a=mine.A, e2=mine.E2, tilt=0.0):
    """Three arrays of results, from a list of arrays of inputs. `tilt` turns the horizon north."""

    def forward(lat, lon, h):
        lat, lon = np.radians(lat), np.radians(lon)
        n = a / np.sqrt(1 - e2 * np.sin(lat) ** 2)
        d = (n + h) * np.cos(lat)
        return np.array([d * np.cos(lon), d * np.sin(lon), (n * (1 - e2) + h) * np.sin(lat)])

    point, origin = np.array(inputs[:3]), inputs[3:]
    if source == "geodetic":
        point = forward(*point)
    if source == "polar":
        s, azimuth, zenith = point[0], *np.radians(point[1:])
        level = s * np.sin(zenith)
        point = np.array([level * np.cos(azimuth), level * np.sin(azimuth), s * np.cos(zenith)])
    if len(origin):
        lat, lon = np.radians(origin[0] + tilt), np.radians(origin[1])
        north = [-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)]
        east = [-np.sin(lon), np.cos(lon), 0 * lon]
        up = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
        if source in TOPOCENTRIC:
            point = forward(*origin) + np.einsum("ijn,in->jn", [north, east, up], point)
        else:
            point = np.einsum("ijn,jn->in", [north, east, up], point - forward(*origin))
    if result == "geodetic":
        return list(mine.ok(*point, a, e2))
    if result == "polar":
        azimuth, elevation, distance = mine.aer(point[1], point[0], point[2])
        return [distance, azimuth, 90 - elevation]
    return list(point)


def plan_of(tolerance=1e-6, bands=None, heights=None, points=2000, seed=0, **domain):
    chosen = choose_bands(bands or (None if heights else "surface"), heights)
    return Plan(MANUAL, tolerance, points, seed=seed, bands=chosen).within(read_domain(**domain))


def judged_here(function, signature="", calls=None, name="f", **options):
    """Its diagnosis as text, and its judgement. It runs in this process, which is quicker."""
    plan = plan_of(**options)
    parsed = read_signature(signature, "origin" in options)
    candidate = Candidate("it", Imported("mine.py", name), parsed, Path.cwd(), calls)
    call = InThisProcess(Function(function, parsed))
    record = record_of(plan, candidate, call, Part(0, plan.point_chunks()))
    judgement = Judgement.of(plan, candidate, record)
    return diagnosis_of(judgement).as_text(), judgement


def judged_by_name(named, **options):
    """The same for a function of `converters.py`, with its signature after its name."""
    name, bracket, rest = named.partition("(")
    return judged_here(getattr(mine, name), bracket + rest, name=name, **options)


def wrong_results(judgement):
    """Their names, in the order of their system's axes."""
    tally, names = judgement.hints.wrong, judgement.verdict.problem.result.names
    return [name for i, name in enumerate(names) if tally and tally.counts[i]]


def causes(judgement):
    return "; ".join(cause.clause for cause in judgement.hints.causes)


class HostHere:
    """A stand-in for `Host` that starts no process, for a candidate that never hangs or crashes."""

    def __init__(self, candidate, **_):
        self._call = InThisProcess(candidate.source.load(candidate.signature, Path.cwd()))
        self.forget = self.close = self._call.forget

    def __call__(self, *arguments):
        return self._call(*arguments)
