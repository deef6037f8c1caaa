"""Equibiaxial tension: two directions share the work, so P = ½ dW/dλ in each."""

from euclid_tissue.arrays import Array
from euclid_tissue.kinematics import Kinematics, stretching
from euclid_tissue.loadcases.base import LoadCase


def kinematics(stretch: Array) -> Kinematics:
    both = stretching(stretch, (1.0, 1.0, -2.0))
    return Kinematics(both.log_stretch, both.rate / 2)


EQUIBIAXIAL = LoadCase(
    "equibiaxial", "Equibiaxial tension", "Stretch λ", "Nominal stress P", 1.0, kinematics
)
