"""Put a candidate through a sweep: which inputs it gets, and in which calls.

A call costs far more than one more input in an array. So the first style gets every input at once,
and single numbers and small batches get a share.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from crosscheck.converters.answers import CallResults, hurried_results, results_of, small_sizes
from crosscheck.converters.calling import FailingCall, Style
from crosscheck.converters.host import Caller, Trouble
from crosscheck.converters.naming import Candidate
from crosscheck.converters.shrinking import Halted, is_repeatable, shrunk
from crosscheck.converters.styles import styles_of
from crosscheck.diagnosis.answer_sample import Answers
from crosscheck.diagnosis.reference import TrueTarget
from crosscheck.errors import InputError
from crosscheck.judge.metric import ROUNDING, spacing, without_failures
from crosscheck.records import Advance, Floats, Integers, Mask
from crosscheck.sweep.measuring.evidence import (
    Evidence,
    Habit,
    Record,
    Setting,
    convention_of,
)
from crosscheck.sweep.measuring.summaries import (
    Errors,
    MapCells,
    Maps,
    Summary,
    add_up,
    largest_on_the_ground,
)
from crosscheck.sweep.measuring.trends import Variations
from crosscheck.sweep.space import random_inputs, sampling, special
from crosscheck.sweep.space.plan import Chunk, Plan
from crosscheck.sweep.space.region import Region
from crosscheck.sweep.space.search import Peaks, Search, Start

RANDOM_ONE_IN, SPECIAL_ONE_IN = 21, 7
"""One input in this many gets the further calls. In the main band, every special input does.

The numbers have no common factor with the random points' pattern of 20, or with the 8 octants, so
that inputs of every kind are picked."""

_DRAWN = 200  # in each band: a style that works on a twentieth of it is certain to be noticed
_PER_ORIGIN = 16
_TYPICAL = 0.01  # of the median error: a simple input with less would hide the fault


class Part(NamedTuple):
    """A share of a sweep, with a process and a search of its own."""

    number: int
    chunks: Iterable[Chunk]


class _Batches(NamedTuple):
    """Some rows of the inputs, in batches of these sizes."""

    style: Style
    rows: Integers
    sizes: list[int]


class _Inputs(NamedTuple):
    """Some inputs of one band."""

    band: str
    given: Floats
    is_random: bool
    ordinary: Mask
    """Those that are random, and not clustered at a special place."""

    @classmethod
    def chosen(cls, band: str, given: Floats) -> "_Inputs":
        """Inputs that are not random."""
        return cls(band, given, is_random=False, ordinary=np.zeros(len(given), dtype=bool))


class _Sample(NamedTuple):
    """The search starts from the worst of each band's random inputs, and of its special ones."""

    band: str
    is_random: bool


def record_of(
    plan: Plan, candidate: Candidate, call: Caller, part: Part, advance: Advance = lambda _: None
) -> Record:
    """The part's random inputs, and a search from their worst. The first has the special ones."""
    return _Trial(plan, candidate, call).run(part, advance)


class _Trial:
    """It alone changes its record."""

    def __init__(self, plan: Plan, candidate: Candidate, call: Caller) -> None:
        self._plan, self._candidate, self._call = plan, candidate, call
        self._regions = plan.regions(candidate.signature.problem)
        self._reference = self._regions[plan.main_band].reference
        self._record = Record()
        self._current_band = next(iter(plan.bands))  # a crash or a hang is counted in it
        self._peaks: dict[_Sample, Peaks] = {}
        self._random = np.random.default_rng(0)

    def run(self, part: Part, advance: Advance) -> Record:
        try:
            styles = styles_of(self._candidate, self._call, _ordinary(self._regions.values()))
            self._record.styles, self._record.ruled_out = styles
            if part.number == 0:
                self._try_special_inputs()
            for chunk in part.chunks:
                random = sampling.generator(self._plan.seed, chunk.band, chunk.number)
                given, ordinary = random_inputs.draw(random, self._regions[chunk.band], chunk.size)
                inputs = _Inputs(chunk.band, given, is_random=True, ordinary=ordinary)
                self._try(inputs, RANDOM_ONE_IN)
                advance(chunk.size)
            self._search(sampling.generator(self._plan.seed, sampling.SEARCH, part.number))
            self._try_simple_inputs()
            self._vary_the_simple_input()
            self._shrink_and_repeat_the_failing_calls()
        except Halted as halted:
            self._note_a_halt(halted.call)
            self._try_ordinary_inputs()
        return self._record

    def _try_special_inputs(self) -> None:
        for band, region in self._regions.items():
            one_in = 1 if band == self._plan.main_band else SPECIAL_ONE_IN
            self._try(_Inputs.chosen(band, special.inputs(region)), one_in)

    def _try(self, inputs: _Inputs, one_in: int) -> None:
        """The first style gets every input, and any other gets one in `one_in`."""
        if not len(inputs.given):
            return
        self._current_band, styles = inputs.band, self._record.styles
        if styles == (Style.ONE_ORIGIN,):  # no other call will count the random inputs
            for ordinary in (True, False):
                given = inputs.given[inputs.ordinary == ordinary]
                self._try_with_one_origin(inputs.band, given, inputs.is_random, ordinary)
            return
        if Style.ONE_ORIGIN in styles:
            step = 1 if styles[0] == Style.ONE_ORIGIN else one_in
            self._try_with_one_origin(inputs.band, inputs.given[::step])
        self._make_calls(inputs, list(_calls(styles, len(inputs.given), one_in)))

    def _try_with_one_origin(
        self, band: str, given: Floats, is_random: bool = False, is_ordinary: bool = False
    ) -> None:
        if len(given):
            region = self._regions[band]
            given = random_inputs.sharing_origins(self._random, region, given, _PER_ORIGIN)
        if len(given):
            inputs = _Inputs(band, given, is_random, np.full(len(given), is_ordinary))
            sizes = random_inputs.runs_of_one_origin(given, _PER_ORIGIN)
            self._make_calls(inputs, [_Batches(Style.ONE_ORIGIN, np.arange(len(given)), sizes)])

    def _make_calls(self, inputs: _Inputs, calls: list[_Batches]) -> None:
        """Keep the evidence of each style. In the summaries, an input has its worst error."""
        band, given, is_random, ordinary = inputs
        region, truth = self._regions[band], self._reference.solve(given)
        error, height_error = np.zeros(len(given)), np.full(len(given), np.nan)
        most_iterations = -1
        for style, rows, sizes in calls:
            own_truth = truth.take(rows)
            results = results_of(self._call, style, given[rows], sizes)
            answers = self._scored(results, own_truth)
            if is_random:
                most_iterations = int(np.fmax.reduce(results.iterations, initial=most_iterations))
            evidence = Evidence.of(region, answers, own_truth, ordinary[rows])
            self._record.add(Setting(band, style), evidence)
            if style == Style.SCALARS and calls[0].style == Style.ARRAYS:
                self._record.scalars_differ |= _differ(answers.error, error[rows], own_truth)
            error[rows] = np.maximum(error[rows], answers.error)
            own_height_error = abs(self._reference.height_error(own_truth, answers.found))
            height_error[rows] = np.fmax(height_error[rows], own_height_error)
        self._summarise(inputs, truth, error, height_error, most_iterations)
        sample, peaks = _Sample(band, is_random), Peaks.of(error, given)
        self._peaks[sample] = self._peaks[sample] + peaks if sample in self._peaks else peaks

    def _search(self, random: np.random.Generator) -> None:
        """Then the peaks are tried in every style; and if any input missed, at other heights."""
        starts = [Start(self._regions[sample.band], peaks) for sample, peaks in self._peaks.items()]
        search, styles = Search(starts, random), self._styles_to_search()
        visited: dict[Setting, list[Answers]] = defaultdict(list)
        for probes in search.rounds():
            errors = []
            for style in styles:
                sizes = _at_once(style, len(probes.given))
                results = results_of(self._call, style, probes.given, sizes)
                answers = self._scored(results, probes.truth)
                errors.append(answers.error)
                for band in self._regions:
                    visited[Setting(band, style)].append(answers.where(probes.band == band))
            search.climb(probes, np.max(errors, axis=0))
        for setting, parts in visited.items():
            self._keep(setting, Answers.joined(parts))

        has_missed = bool(self._record.worst or self._record.failure)
        for band, region in self._regions.items():
            self._try(_Inputs.chosen(band, search.given[search.bands == band]), one_in=1)
            if has_missed:
                self._try(_Inputs.chosen(band, search.at_other_heights(region)), SPECIAL_ONE_IN)

    def _styles_to_search(self) -> list[Style]:
        """Single numbers need a search of their own only if their errors are not the arrays'."""
        styles = self._record.styles
        if styles[0] == Style.ARRAYS:
            return [Style.ARRAYS, Style.SCALARS] if self._record.scalars_differ else [Style.ARRAYS]
        return [styles[-1]]

    def _try_simple_inputs(self) -> None:
        """The worst input is often a pole, or far out. Look for a miss that is easier to follow."""
        if not (setting := self._setting_with_misses()):
            return
        tolerance, evidence = self._plan.tolerance, self._record.evidence[setting]
        ordinary_misses = evidence.ordinary.where(evidence.ordinary.error > tolerance)
        misses = Answers.joined([ordinary_misses, evidence.misses])
        given = special.rounded_from(self._regions[setting.band], misses.given)
        if not len(given):
            return
        self._current_band, sizes = setting.band, _one_by_one(setting.style, len(given))
        results = results_of(self._call, setting.style, given, sizes)
        answers = self._scored(results, self._reference.solve(given))
        self._keep(setting, answers)
        row = _first_typical_miss(answers, tolerance)
        if row is None:
            self._record.simple = results.raised
        else:
            self._record.simple = results.call_of(row, float(answers.error[row]))

    def _setting_with_misses(self) -> Setting | None:
        """One in the main band, if there is any."""
        settings = [setting for setting, each in self._record.evidence.items() if each.has_misses]
        in_main_band = [setting for setting in settings if setting.band == self._plan.main_band]
        return next(iter(in_main_band or settings), None)

    def _vary_the_simple_input(self) -> None:
        """Change one quantity of it at a time, within the domain, to see what the error follows."""
        simple = self._record.simple
        if not simple or simple.error == np.inf:
            return
        variations = Variations(self._regions[self._current_band], simple.batch[[simple.row]])
        errors = np.full(len(variations.given), np.nan)  # NaN until an input has been tried
        for band, region in self._regions.items():
            is_due = region.contains(variations.given, variations.truth) & np.isnan(errors)
            if is_due.any():
                self._current_band, given = band, variations.given[is_due]
                sizes = _one_by_one(simple.style, len(given))
                results = results_of(self._call, simple.style, given, sizes)
                answers = self._scored(results, variations.truth.take(is_due))
                self._keep(Setting(band, simple.style), answers)
                errors[is_due] = answers.error
        self._record.trends = variations.trends(errors, simple.error, self._plan.tolerance)

    def _shrink_and_repeat_the_failing_calls(self) -> None:
        """A replay starts a new process. See whether the calls that are shown go wrong there."""
        record, reference = self._record, self._reference

        def error_of(given: Floats, found: Floats) -> float:
            truth = reference.solve(given[None])
            return float(reference.error(truth, found[None], self._plan.tolerance)[0])

        record.worst, record.simple, record.failure = (
            shrunk(self._call, error_of, failing) if failing else None
            for failing in (record.worst, record.simple, record.failure)
        )
        if shown := [call for call in (record.simple, record.worst, record.failure) if call]:
            self._call.forget()
            record.is_unrepeatable = not all(is_repeatable(self._call, error_of, c) for c in shown)

    def _try_ordinary_inputs(self) -> None:
        """The special inputs come first, so a hang at a pole would hide a fault at all the others.

        These answers serve only the hints. The tables do not count them.
        """
        band, styles = self._plan.main_band, self._record.styles
        if not styles or self._record.ordinary_errors(band):
            return
        region, style = self._regions[band], styles[-1]
        given = _ordinary([region])
        try:
            results = hurried_results(self._call, style, given, _one_by_one(style, len(given)))
        except Trouble:
            return
        truth, ordinary = self._reference.solve(given), np.ones(len(given), dtype=bool)
        evidence = Evidence.of(region, self._scored(results, truth), truth, ordinary)
        self._record.add(Setting(band, style), evidence)

    # Writing the record

    def _scored(self, results: CallResults, truth: TrueTarget) -> Answers:
        """Their errors. The worst call, the first failure and any habits are noted."""
        record, tolerance = self._record, self._plan.tolerance
        error = self._reference.error(truth, results.found, tolerance)
        finite = without_failures(error)
        if finite.max() > (record.worst.error if record.worst else tolerance):
            record.worst = results.call_of(int(finite.argmax()), float(finite.max()))
        if not record.failure and error.max() == np.inf:
            record.failure = results.raised or results.call_of(int(error.argmax()), np.inf)
        if results.style in (Style.ARRAYS, Style.ONE_ORIGIN):
            record.longest_array = max([record.longest_array, *map(len, results.answered)])
        if results.changed_arguments:
            record.habits.add(Habit.CHANGES_ARGUMENTS)
        record.habits |= convention_of(self._reference, truth, results.found, error <= tolerance)
        return Answers(results.given, results.found, error)

    def _keep(self, setting: Setting, answers: Answers) -> None:
        """Add answers to inputs that are not random to the evidence and the summaries."""
        if not len(answers.given):
            return
        inputs = _Inputs.chosen(setting.band, answers.given)
        truth, region = self._reference.solve(answers.given), self._regions[setting.band]
        self._record.add(setting, Evidence.of(region, answers, truth, inputs.ordinary))
        height_error = abs(self._reference.height_error(truth, answers.found))
        self._summarise(inputs, truth, answers.error, height_error)

    @np.errstate(all="ignore")
    def _summarise(
        self,
        inputs: _Inputs,
        truth: TrueTarget,
        error: Floats,
        of_h: Floats,
        most_iterations: int = -1,
    ) -> None:
        """Add these inputs to the tables and maps that every method has."""
        plan, xyz = self._plan, truth.xyz
        cells = MapCells(xyz, truth.place.lat.high, truth.height, plan, inputs.band)
        errors = Errors.of(error, xyz, plan.tolerance, inputs.is_random, inputs.given)
        maps = Maps.of(error, of_h, cells, plan.tolerance)
        on_the_ground = largest_on_the_ground(error, truth.height, inputs.ordinary)
        summary = Summary(
            errors, maps, on_the_ground=on_the_ground, most_iterations=most_iterations
        )
        add_up(self._record.summaries, {inputs.band: summary})

    def _note_a_halt(self, call: FailingCall) -> None:
        """It counts as one failure: in the band of its input, or else in the current one."""
        self._record.halt, band = call, self._current_band
        xyz, given = np.full((1, 3), np.nan), None
        if len(call.batch):
            given = call.batch[:1]
            truth = self._reference.solve(given)
            xyz, bands = truth.xyz, self._plan.bands
            homes = [name for name in bands if bands[name].contains(truth.height)[0]]
            if homes and band not in homes:
                band = homes[0]
        errors = Errors.of(np.array([np.inf]), xyz, self._plan.tolerance, random=False, given=given)
        add_up(self._record.summaries, {band: Summary(errors)})


def _ordinary(regions: Iterable[Region]) -> Floats:
    """The inputs on which the styles of call are tried."""
    random, inputs = np.random.default_rng(0), []
    for region in regions:
        drawn, is_ordinary = random_inputs.draw(random, region, _DRAWN)
        if not len(drawn):
            raise InputError(
                f"the domain is empty in the band {region.name}: no input for this signature "
                "is farther than the tolerance from its edges. Widen it, or give a smaller "
                "tolerance."
            )
        inputs += [special.familiar(region), drawn[is_ordinary]]
    return np.vstack(inputs)


def _calls(styles: tuple[Style, ...], count: int, one_in: int) -> Iterator[_Batches]:
    """For `count` inputs, each with an origin of its own."""
    every, some = np.arange(count), np.arange(0, count, one_in)
    if Style.TEXT in styles:
        yield _Batches(Style.TEXT, every, [count])
    if Style.ARRAYS in styles:
        yield _Batches(Style.ARRAYS, every, [count])
        yield _Batches(Style.ARRAYS, some, small_sizes(len(some)))
    if Style.SCALARS in styles:
        rows = some if Style.ARRAYS in styles else every
        yield _Batches(Style.SCALARS, rows, [1] * len(rows))


def _at_once(style: Style, count: int) -> list[int]:
    """The fewest batches in which a style takes inputs that each have their own origin."""
    return [count] if style in (Style.ARRAYS, Style.TEXT) else [1] * count


def _one_by_one(style: Style, count: int) -> list[int]:
    """Batch sizes that give each input its own call. A program starts slowly, so gets one."""
    return [count] if style == Style.TEXT else [1] * count


def _first_typical_miss(answers: Answers, tolerance: float) -> int | None:
    """The row of the first miss that has results, and an error that is not unusually small."""
    has_results = ~np.isnan(answers.found).all(axis=1)
    rows = np.flatnonzero(has_results & (answers.error > tolerance))
    if not len(rows):
        return None
    median_error = np.quantile(answers.error[rows], 0.5, method="lower")  # no mean with infinity
    return int(rows[answers.error[rows] >= _TYPICAL * median_error][0])


def _differ(one: Floats, other: Floats, truth: TrueTarget) -> bool:
    """Whether two errors of any input are farther apart than rounding explains."""
    return not np.isclose(one, other, rtol=0, atol=ROUNDING * spacing(truth.xyz)).all()
