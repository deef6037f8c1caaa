"""Simple shear: the shear stress is dW/dγ."""

import numpy as np

from euclid_tissue.arrays import Array
from euclid_tissue.kinematics import Kinematics, shearing
from euclid_tissue.loadcases.base import LoadCase


def kinematics(shear: Array) -> Kinematics:
    return shearing(shear[:, None], np.ones(1))


SIMPLE_SHEAR = LoadCase("simple_shear", "Simple shear", "Shear γ", "Shear stress", 0.0, kinematics)
