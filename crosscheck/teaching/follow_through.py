"""Which of a row's values follow from its own accepted earlier values, as they are typed."""

from itertools import product

import numpy as np

from crosscheck.judge.lines import Ends
from crosscheck.records import Floats, Mask
from crosscheck.solvers.manual import Steps
from crosscheck.teaching.answers import A12, A21, END, LINE, ORIGIN, P2, START, Z12, Z21, Row, S

# A person may go on from the typed B and L, X′Y′Z′, s or angles, or from the unrounded ones.
_ORIGIN, _LOCAL, _LENGTH, _ANGLES = np.array(list(product((False, True), repeat=4))).T[..., None]


@np.errstate(all="ignore")
def follows(manual: Steps, ends: Ends, row: Row, accepted: Mask) -> Mask:
    """A value that follows is accepted in its turn."""
    values = np.full((len(_ORIGIN), len(row.value)), np.nan)
    following = np.zeros_like(accepted)

    def go_on_from(at: slice | list[int], typed: Mask) -> Floats:
        following[at] = row.fits(values)[:, at].any(axis=0)
        usable = (accepted | following) & row.typed
        return np.where(typed & usable[at], row.value[at], values[:, at])

    frame = manual.frame(*ends[:2])
    values[:, ORIGIN] = np.degrees([frame.B, frame.L])
    frame = frame._replace(G=manual.transition_matrix(*np.radians(go_on_from(ORIGIN, _ORIGIN)).T))
    values[:, START], values[:, END] = manual.local(frame, ends[1]), manual.local(frame, ends[2])
    start = go_on_from(START, _LOCAL)
    line = manual.polar(start, go_on_from(END, _LOCAL))
    values[:, LINE] = np.column_stack([line.s, *np.degrees(line[3:])])

    (s,), (a12, z12) = go_on_from([S], _LENGTH).T, go_on_from([A12, Z12], _ANGLES).T
    values[:, A21], values[:, Z21] = (a12 + 180) % 360, 180 - z12
    step = manual.offset(s, *np.radians(np.nan_to_num([a12, z12])))
    values[:, P2] = manual.geocentric(frame, start + step)
    return np.asarray(row.fits(values).any(axis=0))
