"""A sweep's verdicts and conclusions in words. The sentences are Markdown."""

import math
from collections.abc import Iterator

from crosscheck.converters.problem import Problem
from crosscheck.judge.points import BUILT_IN, MANUALS, PYPROJ
from crosscheck.judge.rounding import NEVER_CYCLES, ULPS
from crosscheck.output.markdown import listing, text
from crosscheck.output.units import count, length, near_spacing, share, towards
from crosscheck.sweep.measuring.summaries import Errors
from crosscheck.sweep.space.domain import (
    ALL_LATITUDES,
    ALL_LONGITUDES,
    WIDEST_MARGIN,
    Interval,
    Place,
)
from crosscheck.sweep.space.plan import Plan
from crosscheck.sweep.space.region import Region
from crosscheck.sweep.space.sampling import CUSTOM
from crosscheck.sweep.verdicts.all_methods import Sweep
from crosscheck.sweep.verdicts.proved_bounds import bound_in_doubles, breaches, enough_iterations
from crosscheck.sweep.verdicts.quicker_formula import zones
from crosscheck.sweep.verdicts.verdict import Verdict

_TYPED_DIGITS = 12  # enough for any limit that a person types, and hides a double's last bits


def name_of(verdict: Verdict) -> str:
    return text(verdict.name, 300)


def broken_bound(sweep: Sweep) -> str:
    """The worst breach of the proved bound; empty if there is none."""
    if not (found := breaches(sweep)):
        return ""
    worst = max(found, key=lambda breach: breach.error / breach.bound)
    if worst.band in sweep.baselines:
        place, file = f"on a line of the class '{worst.band}'", "sweep-lines.csv"
    else:
        place, file = f"in {_band_in_words(sweep.plan, worst.band)}", "sweep.csv"
    return (
        f"**The proved bound is broken.** {worst.method} errs by {length(worst.error, 3)} "
        f"{place}, where the bound is {length(worst.bound, 3)}. "
        f"So this machine's sin, cos or atan2 errs by more than {ULPS} ulp, or crosscheck has a "
        f"fault in its code or its proof. Do not rely on this run. `{file}` has the inputs of "
        "the largest errors."
    )


def headline(sweep: Sweep) -> str:
    """Who is out of tolerance, on which domain, and what was tried."""
    out = [name_of(verdict) for verdict in sweep.failing if not verdict.lacks_digits]
    short = [name_of(verdict) for verdict in sweep.failing if verdict.lacks_digits]
    leads = ["The manual is beyond its proved bound"] if breaches(sweep) else []
    if out:
        leads.append(f"Out of tolerance: {listing(out)}")
    if short:
        leads.append(f"Too few digits to judge: {listing(short)}")
    holds = "The manual and every candidate hold" if sweep.candidates else "The manual holds"
    domain = domain_in_words(sweep.plan)
    verdict = f"**{'. '.join(leads) or holds}.** {work_done(sweep)} The domain is {domain}."
    return " ".join([verdict, *margins_in_words(sweep.plan, sweep.plan.regions_of_points())])


def work_done(sweep: Sweep) -> str:
    pyproj = sweep.verdicts[PYPROJ]
    points = pyproj.errors().random
    lines = sum(pyproj.errors(baseline).random for baseline in sweep.baselines)
    work = count(points, "random point") + (f" and {count(lines, 'line')}" if lines else "")
    return (
        f"The referee judged {work}, the special points and a search, with a tolerance of "
        f"{length(sweep.plan.tolerance, 6)}."
    )


def domain_in_words(plan: Plan, problem: Problem | None = None) -> str:
    """The limits that apply to a problem; without one, all that were stated."""
    domain = plan.domain
    heights = f"heights {listing([_metres(stretch.heights) for stretch in plan.stretches])}"
    angles = {"latitudes": domain.latitudes, "longitudes": domain.longitudes}
    if domain.origin and domain.lengths:  # these leave little of the globe, so they come first
        stated = [f"{name} {_degrees(limits)}" for name, limits in angles.items() if limits]
        around = f"lengths {_metres(domain.lengths)} from {_origin(domain.origin)}"
        return ", ".join([around, *stated, heights])
    parts = [
        f"latitudes {_degrees(domain.latitudes or ALL_LATITUDES)}",
        f"longitudes {_degrees(domain.longitudes or ALL_LONGITUDES)}",
        heights,
    ]
    has_origin = bool(problem.origin if problem else domain.origin_heights or domain.lengths)
    if domain.origin:
        parts.append(_origin(domain.origin))
    elif has_origin:
        parts.append(f"origins' heights {_metres(domain.heights_of_origins)}")
    if domain.lengths and has_origin:
        parts.append(f"lengths {_metres(domain.lengths)}")
    return ", ".join(parts)


def standing(verdict: Verdict) -> str:
    """Of the manual or pyproj, for which the headline has named the domain."""
    return verdict_in_words(verdict, "" if verdict.off else " on that domain")


def verdict_in_words(verdict: Verdict, scope: str) -> str:
    """`scope` ends its first sentence."""
    parts = [f"**{name_of(verdict)}** {outcome_of(verdict)}{scope}."]
    parts += _sizes(verdict.errors(), verdict.is_halted)
    if spacing := verdict.rounding():
        parts.append(near_spacing(spacing))
    return " ".join(parts)


def margins_in_words(plan: Plan, regions: dict[str, Region]) -> Iterator[str]:
    names = [name for region in regions.values() for name in region.limits_with_margins]
    if names:
        yield (
            f"The edges of the {listing(list(dict.fromkeys(names)))} were left out: "
            f"{length(plan.tolerance, 6)} at each, or {WIDEST_MARGIN * 100:g} % of the range if "
            "that is less."
        )


def built_in_standing(sweep: Sweep) -> str:
    """The manual and pyproj in one line."""
    outcomes = {method: outcome_of(sweep.verdicts[method]) for method in MANUALS}
    if len(set(outcomes.values())) == 1:
        outcomes = {"the manual": outcomes[MANUALS[0]]}
    outcomes[PYPROJ] = outcome_of(sweep.verdicts[PYPROJ])
    clauses = "; ".join(f"{name} {outcome}" for name, outcome in outcomes.items())
    return f"On the same domain, {clauses}."


def key_findings(sweep: Sweep) -> Iterator[str]:
    """The candidates come first, since the user asked about them."""
    for name in (*sweep.candidates, *BUILT_IN):
        verdict = sweep.verdicts[name]
        if not verdict.lacks_digits and not verdict.is_halted:
            yield from _shape_of_errors(verdict)
    band = sweep.plan.main_band
    yield from _proved_accuracy(sweep, band)
    yield from _enough_iterations(sweep, band)
    yield from _quicker_formula(sweep, band)
    for formula, method in enumerate(MANUALS, 1):
        verdict = sweep.verdicts[method]
        run = verdict.iterations(band)
        if everywhere := sum(verdict.iterations(each).cycles for each in sweep.plan.bands):
            yield (
                f"**Formula {formula} cycles** on {share(run.uniform_cycles, run.uniform)} of the "
                f"uniform {band} points, and on {count(everywhere, 'random point')} in all. There, "
                "the stop rule Bᵢ = Bᵢ₋₁ is never met with this maths library."
            )
        elif not verdict.errors().failures:
            met = f"**Formula {formula} met the stop rule** at every random point, with no cycle."
            yield f"{met} {NEVER_CYCLES}" if formula == 1 else met


def outcome_of(verdict: Verdict) -> str:
    if verdict.is_halted:
        return "fails"
    if verdict.lacks_digits:
        return "cannot be judged to this tolerance"
    off, plan = verdict.off, verdict.plan
    if not off:
        return "holds"
    places = []
    if bands := [band for band in off if band in plan.bands]:
        names = listing([_band_in_words(plan, band) for band in bands])
        places.append("every band" if len(bands) == len(plan.bands) > 2 else names)
    if bands != off:
        places.append("lines")
    verb = "is off" if any(verdict.errors(band).beyond for band in off) else "fails"
    return f"{verb} in {', and in '.join(places)}"


def _band_in_words(plan: Plan, name: str) -> str:
    """The user's own band has no name that the user knows."""
    band = plan.bands[name]
    return f"the heights {_metres(Interval(band.low, band.high))}" if name == CUSTOM else name


def _sizes(errors: Errors, is_halted: bool) -> Iterator[str]:
    """The largest error and the count of failures. The reason for the verdict comes first."""
    largest, failures = length(errors.largest), count(errors.failures, "point")
    if errors.failures and not errors.beyond and not is_halted:
        yield f"It has no usable result at {failures}."
        if errors.largest >= 0:
            yield f"Its largest error on the others is {largest}."
        return
    if errors.beyond or (errors.largest >= 0 and not is_halted):
        yield f"Its largest error on a point is {largest}."
    if errors.failures and not is_halted:
        yield f"It fails at {failures}."


def _shape_of_errors(verdict: Verdict) -> Iterator[str]:
    name = name_of(verdict)
    if growth := verdict.growth_with_height():
        figures = listing([f"{length(error)} at {length(h, 3)}" for h, error in growth.items()])
        yield f"**The error of {name} grows with height.** In H alone it reaches {figures}."
    if step := verdict.polar_step():
        yield (
            f"**{name} has a step near the pole.** In the surface band it errs by "
            f"{length(step.size)} at {length(step.distance)} from the axis, and by "
            f"{length(step.beyond)} a little farther out."
        )


def largest_of_b_and_l(sweep: Sweep, band: str) -> tuple[float, float]:
    """The largest errors of the manual's B alone and L alone, by either formula, in metres."""
    summaries = [sweep.verdicts[method].summaries[band] for method in MANUALS]
    return max(each.of_b for each in summaries), max(each.of_l for each in summaries)


def _proved_accuracy(sweep: Sweep, band: str) -> Iterator[str]:
    bound, heights = bound_in_doubles(sweep.plan, band), sweep.plan.bands[band]
    if bound < math.inf and not breaches(sweep):
        of_b, of_l = map(length, largest_of_b_and_l(sweep, band))
        yield (
            f"**The manual is within {length(towards(bound, math.inf))} in doubles**, by either "
            f"formula and anywhere from {length(heights.low, 6)} to {length(heights.high, 6)}. "
            f"That is proved for angles in radians, if sin, cos and atan2 each err by at most "
            f"{ULPS} ulp. The bound includes H. The formula for H and the use of atan2 are ours, "
            f"not the manual's. The largest error found there is {of_b} in B alone, and {of_l} "
            "in L alone."
        )


def _enough_iterations(sweep: Sweep, band: str) -> Iterator[str]:
    enough, heights = enough_iterations(sweep, band, 1e-3), sweep.plan.bands[band]
    if enough is not None:
        lead = {0: "B₀ is", 1: "1 iteration is"}.get(enough, f"{enough} iterations are")
        yield (
            f"**{lead} enough for 1 mm** in B, by either formula and at any latitude, from "
            f"{length(heights.low, 6)} to {length(heights.high, 6)}. "
            "This is proved for every point, not only for the sample."
        )


def _quicker_formula(sweep: Sweep, band: str) -> Iterator[str]:
    heights = sweep.plan.bands[band]
    sentences = [
        f"**Formula {zone.formula} needs fewer iterations at latitudes "
        f"{_degrees(zone.latitudes)}**: {zone.mean:.2f} against {zone.mean_of_the_other:.2f}."
        for zone in zones(sweep, band)
    ]
    if sentences:
        yield (
            f"{' '.join(sentences)} These are mean counts until B repeats in doubles, north or "
            f"south of the equator, from {length(heights.low, 6)} to {length(heights.high, 6)}."
        )


def _origin(place: Place) -> str:
    height = length(place.height, _TYPED_DIGITS)
    return f"the origin {_degree(place.lat)} {_degree(place.lon)} {height}"


def _degree(value: float) -> str:
    return f"{value:z.{_TYPED_DIGITS}g}°"


def _degrees(limits: Interval) -> str:
    return " … ".join(map(_degree, limits))


def _metres(limits: Interval) -> str:
    return " … ".join(length(end, _TYPED_DIGITS) for end in limits)
