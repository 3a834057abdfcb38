"""Judge candidates side by side, here or on a cluster; and gather the verdicts of all methods."""

from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from itertools import islice, product
from threading import Event
from typing import NamedTuple, Self

from crosscheck.converters.host import Host, Trouble
from crosscheck.converters.naming import Candidate
from crosscheck.converters.workers import result_of
from crosscheck.judge.points import BUILT_IN, PYPROJ
from crosscheck.records import Advance
from crosscheck.sweep.measuring.candidate_calls import Part, record_of
from crosscheck.sweep.measuring.evidence import Record
from crosscheck.sweep.measuring.summaries import Errors, Summaries
from crosscheck.sweep.space.plan import Plan
from crosscheck.sweep.verdicts.hints import Hints, hints_from
from crosscheck.sweep.verdicts.verdict import Verdict

_CHUNKS_PER_PART = 60  # two million points: beside them, a new process and search cost little


class Judgement(NamedTuple):
    """All that is known of a candidate."""

    candidate: Candidate
    record: Record
    verdict: Verdict
    hints: Hints

    @classmethod
    def of(cls, plan: Plan, candidate: Candidate, record: Record) -> Self:
        """The verdict is complete before the hints are computed."""
        verdict = Verdict.of_candidate(plan, candidate, record)
        hints = hints_from(plan, verdict.problem, record) if verdict.off else Hints()
        return cls(candidate, record, verdict, hints)


class Sweep:
    """`verdicts` are those of the manual, pyproj and the candidates, by name."""

    def __init__(self, plan: Plan, built_in: Summaries, judged: Sequence[Judgement] = ()) -> None:
        self.plan = plan
        self.baselines = [name for name in built_in if name not in plan.bands]
        self.candidates = {judgement.candidate.name: judgement for judgement in judged}
        self.verdicts: dict[str, Verdict] = {}
        for method in BUILT_IN:
            bands = [band for band in (*plan.bands, *self.baselines) if method in built_in[band]]
            summaries = {band: built_in[band][method] for band in bands}
            self.verdicts[method] = Verdict(plan, method, summaries)
        self.verdicts |= {name: judgement.verdict for name, judgement in self.candidates.items()}

    @property
    def failing(self) -> list[Verdict]:
        """The methods that fail the run. pyproj is only shown for comparison."""
        return [each for each in self.verdicts.values() if each.name != PYPROJ and each.off]

    def errors_of_lines(self) -> Iterator[tuple[str, str, Errors]]:
        """With the class of baselines and the method."""
        for baseline, verdict in product(self.baselines, self.verdicts.values()):
            if baseline in verdict.summaries:
                yield baseline, verdict.name, verdict.errors(baseline)


def judge_all(
    plan: Plan,
    candidates: Sequence[Candidate],
    workers: int,
    cluster: Executor | None = None,
    advance: Advance = lambda _: None,
) -> list[Judgement]:
    """On this machine a candidate never runs twice at once, so it may keep files of its own."""
    stop = Event()
    judge = partial(_judge, plan, cluster=cluster, advance=advance, stop=stop)
    threads = ThreadPoolExecutor(workers)
    try:
        if len(candidates) > workers:  # a misspelt name should not wait for the others' checks
            for loading in [threads.submit(_load, each, stop) for each in candidates]:
                result_of(loading)
        judging = [threads.submit(judge, each) for each in candidates]
        return [result_of(future) for future in judging]
    finally:
        stop.set()
        threads.shutdown(wait=not cluster, cancel_futures=True)


def _judge(
    plan: Plan, candidate: Candidate, cluster: Executor | None, advance: Advance, stop: Event
) -> Judgement:
    if cluster:
        records = _remotely(plan, candidate, cluster, advance)
    else:
        records = (_check(plan, candidate, part, advance, stop) for part in _parts(plan))
    total = Record()
    with closing(records):
        for record in records:
            total.extend(record)
            if total.halt:
                break
    return Judgement.of(plan, candidate, total)


def _parts(plan: Plan) -> Iterator[Part]:
    chunks, number = plan.point_chunks(), 0
    while share := list(islice(chunks, _CHUNKS_PER_PART)):
        yield Part(number, share)
        number += 1


def _check(
    plan: Plan,
    candidate: Candidate,
    part: Part,
    advance: Advance = lambda _: None,
    stop: Event | None = None,
) -> Record:
    with closing(Host(candidate, stop)) as host:
        return record_of(plan, candidate, host, part, advance)


def _remotely(
    plan: Plan, candidate: Candidate, cluster: Executor, advance: Advance
) -> Generator[Record, None, None]:
    """The parts' records in order. Closing it cancels those that are left."""
    tasks = [(part, cluster.submit(_check, plan, candidate, part)) for part in _parts(plan)]
    try:
        for part, future in tasks:
            yield future.result()
            advance(sum(chunk.size for chunk in part.chunks))
    finally:
        for _, future in tasks:
            future.cancel()


def _load(candidate: Candidate, stop: Event) -> None:
    """Refuse what cannot be imported. A crash or a hang is left for the check to report."""
    with closing(Host(replace(candidate, timeout=1), stop)) as host, suppress(Trouble):
        host.start()
