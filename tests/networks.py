"""Invented networks for `compare`, each as its stations and its variants."""

import numpy as np
import pandas as pd
from converting import mine


def network(lat, lon, spread, count, has_one_origin=False):
    """Stations within `spread` degrees of a place. Each is the origin of one variant."""
    low, high = [lat - spread, lon - spread, 50], [lat + spread, lon + spread, 900]
    places = np.random.default_rng(count).uniform(low, high, (count, 3))
    names = np.array([f"S{number}" for number in range(count)], dtype=object)
    x, y, z = np.round(mine.forward(*places.T), 3)
    origins = names[0] if has_one_origin else names
    ends = {"origin": origins, "p1": np.roll(names, 1), "p2": np.roll(names, 2)}
    return (
        pd.DataFrame({"station": names, "x": x, "y": y, "z": z}),
        pd.DataFrame({"variant": [f"V{number}" for number in range(count)], **ends}),
    )


NETWORKS = {
    "manual": (None, None),
    "south-west": network(-33, -71, 4, 12),
    "far west": network(38, -120, 3, 10),
    "site": network(50.4, 30.5, 0.003, 6),
    "one origin": network(-24, 134, 0.2, 9, has_one_origin=True),
}
