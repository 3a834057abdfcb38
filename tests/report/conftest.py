import numpy as np
import pytest

from crosscheck import ProjSolver


class OneStepOfBowring(ProjSolver):
    """What PROJ 9.3 to 9.9 compute, in our own words."""

    def __init__(self, ellipsoid):
        super().__init__(ellipsoid)
        self.a, self.e2 = ellipsoid.a, float(ellipsoid.e2)

    def to_geodetic(self, xyz):
        a, e2, ratio = self.a, self.e2, np.sqrt(1 - self.e2)
        p, z = np.hypot(xyz[:, 0], xyz[:, 1]), xyz[:, 2]
        beta = np.arctan2(z, p * ratio)
        rise = z + a * e2 / ratio * np.sin(beta) ** 3
        lat = np.arctan2(rise, p - a * e2 * np.cos(beta) ** 3)
        N = a / np.sqrt(1 - e2 * np.sin(lat) ** 2)
        cos_lat = np.sin(np.arctan2(p - a * e2 * np.cos(beta) ** 3, abs(rise)))  # exact by a pole
        by_axis = abs(z) - N * np.hypot(cos_lat, (1 - e2) * np.sin(lat))
        height = np.where(cos_lat < 1e-6, by_axis, p / cos_lat - N)
        return super().to_geodetic(xyz)._replace(lat=lat, height=height)


@pytest.fixture
def inexact_pyproj(monkeypatch):
    """For a test of how pyproj's errors are shown. It must not fail when PROJ gets better."""
    monkeypatch.setattr("crosscheck.judge.panel.ProjSolver", OneStepOfBowring)
