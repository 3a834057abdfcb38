"""Put a candidate through a sweep, in each way in which it can be called."""

from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np

from crosscheck.judge.metric import without_failures
from crosscheck.records import Advance, Floats, Integers, Mask
from crosscheck.sweep import sampling, search, special
from crosscheck.sweep.candidates import batching
from crosscheck.sweep.candidates.batching import Asked, Halted
from crosscheck.sweep.candidates.calling import Style
from crosscheck.sweep.candidates.evidence import Answers, Evidence, FailingCall, Record
from crosscheck.sweep.candidates.host import Caller
from crosscheck.sweep.candidates.location import features
from crosscheck.sweep.candidates.naming import Candidate, Command
from crosscheck.sweep.coordinates import System
from crosscheck.sweep.plan import Chunk, Plan
from crosscheck.sweep.problem import Reference, TrueTarget
from crosscheck.sweep.search import Peaks
from crosscheck.sweep.summaries import Errors, Maps, Places, Summary, merge

SHARE = 21
"""One random point in so many is also tried alone, and in small batches. It is prime to the
sample's own stride, so that these points are of all its kinds."""

_ORDINARY = np.array([[50.4, 30.5, 226], [49.8, 24, 370], [46.9, 32, 94], [48.4, 22.7, 188]])
_PER_ORIGIN = 16


class Check:
    """One part of a sweep: its chunks, and a search from their worst points."""

    def __init__(self, plan: Plan, candidate: Candidate, call: Caller) -> None:
        self._plan, self._candidate, self._call = plan, candidate, call
        self._bench = Reference(candidate.signature.problem, plan.ellipsoid)
        self._record = Record()
        self._band = next(iter(plan.bands))
        self._peaks: dict[tuple[str, bool], Peaks] = {}

    def run(self, number: int, chunks: Iterable[Chunk], advance: Advance) -> Record:
        """The part whose `number` is 0 also has the special points."""
        try:
            self._record.styles = self._styles()
            for name, band in self._plan.bands.items() if number == 0 else ():
                self._judge(name, special.inputs(self._bench, band))
            for chunk in chunks:
                self._judge(chunk.band, *self._drawn(chunk))
                advance(chunk.size)
            self._search(number)
            record = self._record
            record.worst = record.worst and batching.narrowed(self._call, self._bench, record.worst)
            record.failure = record.failure and batching.narrowed(
                self._call, self._bench, record.failure
            )
        except Halted as halted:
            self._halt(halted.exhibit)
        return self._record

    def _styles(self) -> tuple[Style, ...]:
        """Those in which it takes any of a few batches of ordinary points."""
        calls = self._candidate.calls
        if isinstance(self._candidate.source, Command):
            return (Style.TEXT,)
        offered = [Style.ARRAYS, Style.ONE_ORIGIN, Style.SCALARS]
        if not self._bench.problem.passes_origin:
            offered.remove(Style.ONE_ORIGIN)
        if calls in ("arrays", "scalars"):
            offered = offered[:-1] if calls == "arrays" else offered[-1:]

        random = np.random.default_rng(0)
        elsewhere = (sampling.places(random, band, 4) for band in self._plan.bands.values())
        targets = np.vstack([_ORDINARY, *elsewhere])
        given = self._bench.given(
            System.GEODETIC, targets, np.tile([50, 30, 0.0], (len(targets), 1))
        )
        taken, refusal = [], None
        for style in offered:
            size = 1 if style == Style.SCALARS else 4  # not 3, which a vector has too
            reply = batching.request(self._call, style, given, [size] * (len(given) // size))
            if len(reply.raised) < len(given) // size:
                taken.append(style)
            else:
                refusal = FailingCall(style, given[:size], what=reply.raised[0])
        if refusal and not taken:
            raise Halted(refusal._replace(what=f"even on ordinary points {refusal.what}"))
        if calls == "both" and Style.SCALARS not in taken:
            taken.append(Style.SCALARS)
        if calls == "both" and taken == [Style.SCALARS]:
            taken.insert(0, Style.ARRAYS)
        return tuple(taken)

    def _drawn(self, chunk: Chunk) -> tuple[Floats, Mask]:
        """Inputs whose targets are the manual's points, and which of those are uniform."""
        plan, bench = self._plan, self._bench
        random = sampling.generator(plan.seed, chunk.band, chunk.number)
        sample = sampling.points(random, plan.bands[chunk.band], chunk.size, plan.ellipsoid)
        origins = None
        if bench.problem.origin:
            lat, lon, height = (value.high for value in bench.referee.to_geodetic(sample.xyz))
            targets = np.column_stack([np.degrees(lat), np.degrees(lon), height])
            origins = sampling.origins(random, targets, plan.ellipsoid.a)
        return bench.given(System.GEOCENTRIC, sample.xyz, origins), sample.uniform

    def _judge(self, band: str, given: Floats, uniform: Mask | None = None) -> None:
        """The first style gets all the inputs at once; further calls get all, or their share."""
        self._band, styles, n = band, self._record.styles, len(given)
        every, share = np.arange(n), np.arange(0, n, 1 if uniform is None else SHARE)
        if Style.ONE_ORIGIN in styles:
            self._about_one_origin(band, given if styles[0] == Style.ONE_ORIGIN else given[share])
        calls = []
        if Style.ARRAYS in styles or Style.TEXT in styles:
            calls.append((styles[0], every, [n]))
        if Style.ARRAYS in styles:
            calls.append((Style.ARRAYS, share, batching.small_sizes(len(share))))
        if Style.SCALARS in styles:
            rows = share if calls else every
            calls.append((Style.SCALARS, rows, [1] * len(rows)))
        if calls:
            self._enter(band, given, calls, uniform)

    def _about_one_origin(self, band: str, given: Floats) -> None:
        """The same targets in runs, each run seen from the origin of its first."""
        origins = self._bench.origins(given)
        assert origins is not None
        rows = np.arange(len(given))
        shared = origins[rows - rows % _PER_ORIGIN]
        given = self._bench.given(System.GEOCENTRIC, self._bench.scene(given).xyz, shared)
        sizes = np.bincount(rows // _PER_ORIGIN).tolist()
        self._enter(band, given, [(Style.ONE_ORIGIN, rows, sizes)], None)

    def _enter(
        self,
        band: str,
        given: Floats,
        calls: Sequence[tuple[Style, Integers, list[int]]],
        uniform: Mask | None,
    ) -> None:
        """A point's error is its worst in any of these calls. Random points have `uniform`."""
        scene = self._bench.scene(given)
        error, up = np.zeros(len(given)), np.full(len(given), np.nan)
        for style, rows, sizes in calls:
            part = scene if len(rows) == len(given) else self._bench.scene(given[rows])
            answers = self._answers(style, given[rows], sizes, part)
            self._file(band, style, answers, False if uniform is None else uniform[rows])
            error[rows] = np.maximum(error[rows], answers.error)
            up[rows] = np.fmax(up[rows], abs(self._bench.up(part, answers.found)))
        self._sum_up(band, given, scene, error, up, random=uniform is not None)

    def _answers(self, style: Style, given: Floats, sizes: list[int], scene: TrueTarget) -> Answers:
        record = self._record
        asked = batching.ask(self._call, style, given, sizes, record.notes)
        answers = Answers(given, asked.found, self._bench.error(scene, asked.found))
        finite = without_failures(answers.error)
        if finite.max() > (record.worst.error if record.worst else self._plan.tolerance):
            record.worst = asked.exhibit(int(finite.argmax()))._replace(error=finite.max())
        if not record.failure and (answers.error == np.inf).any():
            record.failure = asked.raised or self._first_failure(answers, asked)
        for column, coordinate in enumerate(self._bench.problem.result.coordinates):
            values = asked.found[answers.error <= self._plan.tolerance, column]
            if coordinate.word == "lon" and (values > 1.01 * coordinate.half_turn).any():
                record.notes["turn"] = "it gives longitudes from 0° to 360°"
            if coordinate.word == "azimuth" and (values < -0.01 * coordinate.half_turn).any():
                record.notes["turn"] = "it gives azimuths from −180° to 180°"
        return answers

    def _first_failure(self, answers: Answers, asked: Asked) -> FailingCall:
        row = int(answers.error.argmax())
        found = dict(zip(self._bench.problem.result.names, answers.found[row], strict=True))
        beyond = [n for n, mask in self._bench.out_of_range(answers.found).items() if mask[row]]
        name = next((n for n, value in found.items() if not np.isfinite(value)), None)
        what = f"it gives {name} = {found[name]}" if name else "its result is too large to measure"
        if beyond and not name:
            what = f"it gives {beyond[0]} = {found[beyond[0]]:.17g}, which is out of range"
        what = self._record.notes.pop("line", what)
        return asked.exhibit(row)._replace(what=what)

    def _file(
        self, band: str, style: Style, answers: Answers, uniform: Mask | bool = False
    ) -> None:
        missed = answers.error > self._plan.tolerance
        misses = answers.where(missed)
        values = features(self._bench, misses.given)
        dossier = Evidence(
            misses=misses.thinned(),
            hits=answers.where(~missed).thinned(),
            least=values.min(axis=0, initial=np.inf),
            most=values.max(axis=0, initial=-np.inf),
            ordinary=float(answers.error[uniform & (answers.error < np.inf)].max(initial=-1)),
        )
        self._record.file(band, style, dossier)

    @np.errstate(all="ignore")
    def _sum_up(
        self, band: str, given: Floats, scene: TrueTarget, error: Floats, up: Floats, random: bool
    ) -> None:
        plan = self._plan
        places = Places(scene.xyz, scene.place.lat.high, scene.height, plan, band)
        summary = Summary(
            Errors.of(error, np.hstack([scene.xyz, given]), plan.tolerance, random),
            Maps.of(error, up, places, plan.tolerance),
        )
        merge(self._record.summaries, {band: {self._candidate.name: summary}})
        peaks, key = Peaks.of(error, given), (band, random)
        self._peaks[key] = self._peaks[key] + peaks if key in self._peaks else peaks

    def _search(self, number: int) -> None:
        plan, bench = self._plan, self._bench
        names = np.array([band for band, _ in self._peaks])
        style = next((s for s in self._record.styles if s != Style.ONE_ORIGIN), Style.ONE_ORIGIN)
        scalars_too = style == Style.ARRAYS and Style.SCALARS in self._record.styles
        visited: list[tuple[Integers, Style, Answers]] = []

        def judge(given: Floats, start: Integers) -> Floats:
            """Where both styles are taken, a step is tried in both."""
            scene, n = bench.scene(given), len(given)
            sizes = [n] if style in (Style.ARRAYS, Style.TEXT) else [1] * n
            tries = [(style, sizes), (Style.SCALARS, [1] * n)][: 1 + scalars_too]
            visited.extend((start, s, self._answers(s, given, z, scene)) for s, z in tries)
            return np.asarray(np.max([a.error for _, _, a in visited[-len(tries) :]], axis=0))

        starts = [(plan.bands[band], peaks) for (band, _), peaks in self._peaks.items()]
        search.climb(bench, starts, sampling.generator(plan.seed, sampling.SEARCH, number), judge)
        visited.sort(key=lambda visit: visit[1])
        for tried, visits in groupby(visited, key=lambda visit: visit[1]):
            start, given, found, error = map(
                np.concatenate, zip(*((s, *answers) for s, _, answers in visits), strict=True)
            )
            for band in dict.fromkeys(names.tolist()):
                answers = Answers(given, found, error).where(names[start] == band)
                scene = bench.scene(answers.given)
                self._file(band, tried, answers)
                up = abs(bench.up(scene, answers.found))
                self._sum_up(band, answers.given, scene, answers.error, up, random=False)

        misses = [dossier.misses for dossier in self._record.dossiers.values()]
        if worst := [m.given[m.error.argmax()] for m in misses if len(m.error)]:
            for name, band in plan.bands.items():
                self._judge(name, search.ladder(bench, np.array(worst), band))

    def _halt(self, exhibit: FailingCall) -> None:
        """It counts as one failure, in the band of its input."""
        self._record.halt, given = exhibit, exhibit.batch[:1]
        inputs, band = np.empty((1, 0)), self._band
        if len(given):
            scene = self._bench.scene(given)
            inputs = np.hstack([scene.xyz, given])
            homes = [name for name, b in self._plan.bands.items() if b.holds(scene.height)[0]]
            band = band if band in homes or not homes else homes[0]
        errors = Errors.of(np.array([np.inf]), inputs, self._plan.tolerance, random=False)
        merge(self._record.summaries, {band: {self._candidate.name: Summary(errors)}})
