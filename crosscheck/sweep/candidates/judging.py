"""Judge candidates, here or on a cluster, and draw the conclusions from their records."""

from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from threading import Event
from typing import NamedTuple

from crosscheck.records import Advance
from crosscheck.sweep.candidates import causes, location
from crosscheck.sweep.candidates.calling import Style
from crosscheck.sweep.candidates.checking import Check
from crosscheck.sweep.candidates.evidence import Record
from crosscheck.sweep.candidates.host import Trouble, hosted
from crosscheck.sweep.candidates.naming import Candidate
from crosscheck.sweep.plan import Chunk, Plan
from crosscheck.sweep.problem import Reference

_CHUNKS_PER_PART = 60  # each part has its own process and its own search


class Cause(NamedTuple):
    """`whole` says that it accounts for all the misses in these bands and styles, not just most."""

    clause: str
    bands: tuple[str, ...]
    styles: tuple[Style, ...]
    whole: bool


@dataclass(frozen=True)
class Judgement:
    """`traits` are what all the misses share. They are sought if some misses have no cause."""

    candidate: Candidate
    record: Record
    missed_in: tuple[Style, ...]
    causes: list[Cause]
    unexplained: bool
    traits: list[str]

    @property
    def lacks_digits(self) -> bool:
        """Whether nothing is held against it but the rounding of its output."""
        only = all(cause.clause == causes.DIGITS and cause.whole for cause in self.causes)
        failed = self.record.failure or self.record.halt
        return bool(self.causes) and only and not self.unexplained and not failed


def judge_all(
    plan: Plan,
    candidates: Sequence[Candidate],
    workers: int,
    cluster: Executor | None = None,
    advance: Advance = lambda _: None,
) -> list[Judgement]:
    """On this machine a candidate never runs twice at once, so it may keep files of its own."""
    stop = Event()

    def judge(candidate: Candidate) -> Judgement:
        if cluster:
            records = _remotely(plan, candidate, cluster, advance)
        else:
            records = (_part(plan, candidate, part, advance, stop) for part in _parts(plan))
        total = Record()
        with closing(records):
            for record in records:
                total.extend(record)
                if total.halt:
                    break
        return conclude(plan, candidate, total)

    threads = ThreadPoolExecutor(workers)
    try:
        if len(candidates) > workers:  # a misspelt name should not wait for the others' trials
            list(threads.map(partial(_check, stop=stop), candidates))
        return list(threads.map(judge, candidates))
    finally:
        stop.set()
        threads.shutdown(wait=not cluster, cancel_futures=True)


def conclude(plan: Plan, candidate: Candidate, record: Record) -> Judgement:
    bench = Reference(candidate.signature.problem, plan.ellipsoid)
    missed = {key: dossier for key, dossier in record.dossiers.items() if len(dossier.misses.error)}
    models: dict[str, causes.Model] = {}
    explained: dict[tuple[str, Style], causes.Explanation] = {}
    # The surface first: there a cause is least mixed with the error of a method.
    for key in sorted(missed, key=lambda key: key[0] != "surface"):
        if found := causes.explain(bench, missed[key], plan.tolerance, list(models.values())):
            explained[key], models[found.model.cause] = found, found.model
    named = []
    for clause in models:
        own = {key: found for key, found in explained.items() if found.model.cause == clause}
        bands = tuple(band for band in plan.bands if any(key[0] == band for key in own))
        styles = tuple(style for style in Style if any(key[1] == style for key in own))
        named.append(Cause(clause, bands, styles, all(found.whole for found in own.values())))

    styles = tuple(style for style in Style if any(key[1] == style for key in missed))
    unexplained = len(explained) < len(missed)
    # Where a batch fails as a whole, no one of its points is to blame.
    as_a_whole = record.failure and len(record.failure.batch) > 1
    shared = []
    if unexplained and not as_a_whole:
        shared = location.shared(bench, [d for (_, s), d in record.dossiers.items() if s in styles])
    return Judgement(candidate, record, styles, named, unexplained, shared)


Part = tuple[int, list[Chunk]]


def _parts(plan: Plan) -> Iterator[Part]:
    chunks = plan.point_chunks()
    return enumerate(iter(lambda: list(islice(chunks, _CHUNKS_PER_PART)), []))


def _part(
    plan: Plan,
    candidate: Candidate,
    part: Part,
    advance: Advance = lambda _: None,
    stop: Event | None = None,
) -> Record:
    with hosted(candidate, stop) as host:
        return Check(plan, candidate, host).run(*part, advance)


def _remotely(
    plan: Plan, candidate: Candidate, cluster: Executor, advance: Advance
) -> Generator[Record, None, None]:
    tasks = [(part, cluster.submit(_part, plan, candidate, part)) for part in _parts(plan)]
    try:
        for (_, chunks), future in tasks:
            yield future.result()
            advance(sum(chunk.size for chunk in chunks))
    finally:
        for _, future in tasks:
            future.cancel()


def _check(candidate: Candidate, stop: Event) -> None:
    """Refuse what cannot be imported. A crash or a hang is left for the trial to report."""
    with hosted(replace(candidate, timeout=1), stop) as host, suppress(Trouble):
        host.start()
