"""Why no stations were found in a table, and the `--columns` that would read it."""

from typing import NoReturn

import numpy as np

from crosscheck.errors import quoted
from crosscheck.inputs.source import NoPositions, Source
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.geocentric import GROUND, LARGE_M, Triple
from crosscheck.inputs.tables.headers import Vocabulary
from crosscheck.inputs.tables.layout import layout_of
from crosscheck.inputs.tables.survey import Survey
from crosscheck.records import Floats

_GIVE = "Give geocentric X, Y, Z in metres."


def refuse(source: Source, survey: Survey, words: Vocabulary) -> NoReturn:
    header, numbers = survey.header, survey.numbers
    headings = header.headings if header else []
    line = header.row.line if header else survey.body[0].line if survey.body else None
    runs = [(i, i + 1, i + 2) for i in range(numbers.width - 2)]
    runs = [run for run in runs if 2 * numbers.numeric(run).sum() > len(survey.body)]

    def hints(triples: list[Triple]) -> str:
        return " or ".join(_hint(survey, triple) for triple in triples[:4])

    if lost := [c for role, c in words.worded.items() if not header or role not in header.claims]:
        found = f" among {', '.join(map(quoted, headings[:12]))}" if headings else ""
        source.refuse(f"no column {quoted(lost[0])}{found}. Mend --columns.", line)
    if header and header.exact and set(survey.choices) - set(header.triples) and header.triples:
        source.refuse(
            "the columns that are headed X, Y, Z do not make geocentric points, and others do. "
            f"Choose: {hints(survey.choices)}",
            line,
        )
    if survey.choices:
        source.refuse(f"several columns may be X, Y, Z. Choose: {hints(survey.choices)}", line)
    if denied := numbers.readings():
        named = ", ".join(quoted(heading) for heading in headings[denied[0][0] : denied[0][2] + 1])
        source.refuse(
            f"the columns headed {named} hold what look like geocentric X, Y, Z. "
            f"If they do, give {hints(denied)}",
            line,
        )
    if survey.kind == "csv" and _has_split_decimals(survey):
        source.refuse(
            "decimal commas seem to have split the numbers into cells. Save it with semicolons.",
            line,
        )
    if header and header.triples and not survey.body:
        source.refuse("the table has a header and no rows. Add them, or export it again.")
    possible, scattered = numbers.runs(), numbers.scattered()
    if scattered and not any(
        numbers.level(run) == GROUND and numbers.is_grid(run) for run in possible
    ):
        source.refuse(
            "cannot tell X, Y, Z from the columns beside them. If these are they, give "
            f"{hints(sorted({*scattered[:2], *possible}, key=numbers.is_doubtful))}",
            line,
        )
    if sum(map(headers.is_geodetic, headings)) >= 2:
        source.refuse(f"the table holds latitude and longitude, and no X, Y, Z. {_GIVE}", line)
    in_km = any(numbers.level(run, 1e3) and not numbers.is_doubtful(run, 1e3) for run in runs)
    if in_km and not possible:
        source.refuse(f"these look like kilometres. Head them 'X (km)' and so on. {_GIVE}", line)
    if grids := [run for run in possible or runs if numbers.is_grid(run)]:
        source.refuse(
            "these look like grid coordinates, an easting and a northing with a zone or a height. "
            + (
                f"If they are geocentric, give {hints(grids)}"
                if numbers.level(grids[0]) == GROUND
                else _GIVE
            ),
            line,
        )
    if possible:
        source.refuse(
            "these may be points in orbit, or plane coordinates and a height. If they are "
            f"geocentric, give {hints(possible)}",
            line,
        )
    if not _is_large(survey) and any(_are_degrees(numbers.points(run)) for run in runs):
        source.refuse(f"these look like degrees of latitude and longitude. {_GIVE}", line)
    if runs and _is_large(survey):
        best = max(runs, key=lambda run: np.nansum(np.log1p(abs(numbers.points(run)))))
        source.refuse(
            "no three columns make points on the Earth or in orbit. To read them all the same, "
            f"head them X, Y, Z or give {hints([best])}",
            line,
        )
    raise NoPositions(
        f"{source.label}: unknown format: no table found. Give rows of a name and X, Y, Z, "
        "or name the format with --format."
    )


def _hint(survey: Survey, triple: Triple) -> str:
    columns = layout_of(survey, triple).columns
    roles = [role for role in ("station", "x", "y", "z") if role in columns]
    return "--columns " + ",".join(f"{role}={columns[role] + 1}" for role in roles)


def _is_large(survey: Survey) -> bool:
    return bool((abs(survey.numbers.values) >= LARGE_M).any())


def _has_split_decimals(survey: Survey) -> bool:
    numbers = survey.numbers
    whole = all(cell.lstrip("-").isdigit() for row in survey.body[:1] for cell in row.cells[-6:])
    return whole and any(numbers.level((i, i + 2, i + 4)) for i in range(numbers.width - 5))


def _are_degrees(points: Floats) -> bool:
    angles = abs(points[~np.isnan(points).any(axis=1), :2])
    return bool((angles <= 360).all() and (angles.min(axis=1) <= 90).all() and (angles % 1).all())
