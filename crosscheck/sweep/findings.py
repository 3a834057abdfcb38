"""A sweep's verdict and conclusions in words."""

from collections.abc import Iterator

from crosscheck.output.markdown import listing, text
from crosscheck.output.units import count, length, share
from crosscheck.sweep.conclusions import Sweep
from crosscheck.sweep.run import MANUALS
from crosscheck.sweep.sampling import BANDS

_QUOTED_HEIGHTS = (10e3, 400e3, 20200e3)


def verdict(sweep: Sweep) -> list[str]:
    """A headline, then a line for each method."""
    plan = sweep.plan
    work = listing(
        [count(n, noun) for n, noun in ((plan.points, "point"), (plan.lines, "line")) if n]
    )
    failing = [text(method, 200) for method in sweep.failing]
    lead = "The manual and every candidate hold" if plan.candidates else "The manual holds"
    lead = f"Out of tolerance: {listing(failing)}" if failing else lead
    headline = (
        f"**{lead}.** The referee judged {work}, with a tolerance of {length(plan.tolerance, 6)}."
    )
    return [headline, *(standing(sweep, method) for method in sweep.methods)]


def standing(sweep: Sweep, method: str) -> str:
    errors, off = sweep.errors(method), sweep.off(method)
    bands = [band for band in off if band in BANDS]
    where = ["every band" if len(bands) == len(BANDS) else listing(bands), "lines" * (bands != off)]
    outcome = f"is off in {', and in '.join(filter(None, where))}" if off else "holds"
    parts = [f"**{text(method, 200)}** {outcome}."]
    if errors.largest >= 0:
        parts.append(f"Its largest error on a point is {length(errors.largest)}.")
    if errors.failures:
        parts.append(f"It gives no result at {count(errors.failures, 'point')}.")
    parts += [f"Note: {text(note, 200).rstrip('.')}." for note in sweep.notes(method)]
    return " ".join(parts)


def conclusions(sweep: Sweep) -> Iterator[str]:
    tolerance = sweep.plan.tolerance
    for method in sweep.methods:
        name, marks = text(method, 200), sweep.landmarks(method)
        ups = {height: marks[height][1] for height in _QUOTED_HEIGHTS if height in marks}
        sizes = list(ups.values())
        if len(ups) > 1 and sizes == sorted(sizes) and sizes[-1] > max(tolerance, 10 * sizes[0]):
            figures = listing([f"{length(up)} at {length(h, 3)}" for h, up in ups.items()])
            yield f"**The error of {name} grows with height.** In H alone it reaches {figures}."
        if step := sweep.polar_step(method):
            yield (
                f"**{name} has a step near the pole.** On the surface it errs by "
                f"{length(step.size)} at {length(step.distance)} from the axis, and by "
                f"{length(step.beyond)} a little farther out."
            )
        if method in sweep.plan.candidates and "surface" in sweep.plan.bands:
            median = sweep.summaries["surface"][method].errors.quantile(0.5)
            if median > tolerance:
                yield (
                    f"**{name} is off at most surface points**, by a median of {length(median)}. "
                    f"Check that its ellipsoid is {text(sweep.plan.ellipsoid.name)}, as here, "
                    "and that it returns latitude, longitude and height in degrees and metres."
                )
    band = "surface" if "surface" in sweep.plan.bands else sweep.plan.bands[0]
    for formula, method in enumerate(MANUALS, 1):
        run = sweep.iterations(method, band)
        if everywhere := sum(sweep.iterations(method, b).cycles for b in sweep.plan.bands):
            yield (
                f"**Formula {formula} cycles** on {share(run.uniform_cycles, run.uniform)} of the "
                f"uniform {band} points, and on {count(everywhere, 'point')} in all. There, "
                "Bᵢ = Bᵢ₋₁ never comes true."
            )
        elif not sweep.errors(method).failures:
            yield f"**Formula {formula} met the stop rule** at every point, with no cycle."
