"""A sweep's verdict and conclusions in words."""

from collections.abc import Iterator

from crosscheck.output.markdown import listing, text
from crosscheck.output.units import count, length, near_spacing, share
from crosscheck.sweep.candidates.account import reasons
from crosscheck.sweep.convergence import convergence
from crosscheck.sweep.results import Sweep
from crosscheck.sweep.run import MANUALS

_QUOTED_HEIGHTS = (10e3, 400e3, 20200e3)


def name_of(method: str) -> str:
    return text(method, 300)


def headline(sweep: Sweep) -> str:
    plan = sweep.plan
    sample = (plan.points, "random point"), (plan.lines, "line")
    work = listing([count(n, noun) for n, noun in sample if n])
    leads = []
    for lead, short in (("Out of tolerance", False), ("Too few digits to judge", True)):
        if methods := [name_of(m) for m in sweep.failing if sweep.lacks_digits(m) == short]:
            leads.append(f"{lead}: {listing(methods)}")
    holds = "The manual and every candidate hold" if sweep.candidates else "The manual holds"
    return (
        f"**{'. '.join(leads) or holds}.** The referee judged {work}, the special points and a "
        f"search, with a tolerance of {length(plan.tolerance, 6)}."
    )


def standing(sweep: Sweep, method: str) -> str:
    errors, off = sweep.errors(method), sweep.off(method)
    bands = [band for band in off if band in sweep.plan.bands]
    everywhere = len(bands) == len(sweep.plan.bands) > 2
    where = ["every band" if everywhere else listing(bands), "lines" * (bands != off)]
    outcome = f"is off in {', and in '.join(filter(None, where))}" if off else "holds"
    if sweep.halted(method):
        outcome = "fails"
    elif sweep.lacks_digits(method):
        outcome = "cannot be judged to this tolerance"
    parts = [f"**{name_of(method)}** {outcome}."]
    if errors.largest >= 0 and not (sweep.halted(method) and not errors.beyond):
        parts.append(f"Its largest error on a point is {length(errors.largest)}.")
    if errors.failures and not sweep.halted(method):
        parts.append(f"It fails at {count(errors.failures, 'point')}.")
    if gap := sweep.rounding(method):
        parts.append(near_spacing(gap))
    elif method in sweep.candidates:
        parts += reasons(sweep.candidates[method], bands)
    return " ".join(parts)


def conclusions(sweep: Sweep) -> Iterator[str]:
    tolerance = sweep.plan.tolerance
    for method in sweep.methods:
        if sweep.lacks_digits(method) or sweep.halted(method):
            continue
        name, marks = name_of(method), sweep.landmarks(method)
        ups = {height: marks[height][1] for height in _QUOTED_HEIGHTS if height in marks}
        sizes = list(ups.values())
        if (
            len(ups) > 1
            and sizes == sorted(sizes)
            and sizes[-1] > max(tolerance, 10 * sizes[0])
            and not sweep.rounding(method)
        ):
            figures = listing([f"{length(up)} at {length(h, 3)}" for h, up in ups.items()])
            yield f"**The error of {name} grows with height.** In H alone it reaches {figures}."
        if step := sweep.polar_step(method):
            yield (
                f"**{name} has a step near the pole.** In the surface band it errs by "
                f"{length(step.size)} at {length(step.distance)} from the axis, and by "
                f"{length(step.beyond)} a little farther out."
            )
    band = "surface" if "surface" in sweep.plan.bands else next(iter(sweep.plan.bands))
    counts = [run.sure(1e-3) for run in convergence(sweep) if run.band == band]
    if None not in counts:
        low, high = (length(height, 6) for height in sweep.plan.bands[band][:2])
        enough = max(filter(None, counts), default=0)
        lead = (
            f"{count(enough, 'iteration')} {'is' if enough == 1 else 'are'}" if enough else "B₀ is"
        )
        yield (
            f"**{lead} enough for 1 mm** in B, by either formula and at any latitude, from {low} "
            f"to {high}. That is proved, and not sampled."
        )
    for formula, method in enumerate(MANUALS, 1):
        run = sweep.iterations(method, band)
        if everywhere := sum(sweep.iterations(method, b).cycles for b in sweep.plan.bands):
            yield (
                f"**Formula {formula} cycles** on {share(run.uniform_cycles, run.uniform)} of the "
                f"uniform {band} points, and on {count(everywhere, 'random point')} in all. There, "
                "Bᵢ = Bᵢ₋₁ never comes true with this maths library."
            )
        elif not sweep.errors(method).failures:
            yield f"**Formula {formula} met the stop rule** at every random point, with no cycle."
