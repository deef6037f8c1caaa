"""What the law predicts in every load case, beyond what was tested."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from euclid_tissue.arrays import Array
from euclid_tissue.figures.style import BLUE, ORANGE, RED, label_test, panels, titled
from euclid_tissue.loadcases import CASES, LoadCase
from euclid_tissue.model import Model
from euclid_tissue.stability import PATHS

# The plots reach this many times the largest principal strain of any test.
_REACH = 1.3


def plot_predictions(model: Model) -> Figure:
    law, validity = model.law, model.data["validity"]
    tested = validity["tested_range"]
    strain = max(
        np.abs(CASES[t].kinematics(np.array(x)).log_stretch).max() for t, x in tested.items()
    )
    title = titled(model, "the law in homogeneous tests")
    figure, axes = panels(title, 3, len(CASES) // 3 + 1, width=3.4)
    for panel, (test, case) in zip(axes, CASES.items(), strict=False):
        x = _steps(case, _REACH * strain)
        with np.errstate(over="ignore", invalid="ignore"):
            panel.plot(x, law.response(test, x), "--", color=ORANGE)
        if test in tested:
            inside = np.linspace(tested[test][0], tested[test][1], 100)
            panel.plot(inside, law.response(test, inside), color=BLUE, linewidth=2)
        for path, result in validity["stability"].items():
            if PATHS[path][0] == test and result["lost_at"] and x[0] <= result["lost_at"] <= x[-1]:
                panel.axvline(result["lost_at"], color=RED, linestyle=":")
        label_test(panel, test, case.title + ("" if test in tested else " (not tested)"))
    keys = [
        Line2D([], [], color=BLUE, linewidth=2, label="within the tested range"),
        Line2D([], [], color=ORANGE, linestyle="--", label="extrapolation"),
    ]
    if any(result["lost_at"] for result in validity["stability"].values()):
        keys.append(Line2D([], [], color=RED, linestyle=":", label="stability is lost, if in view"))
    for panel in axes[len(CASES) :]:
        panel.set_axis_off()
    axes[-1].legend(handles=keys, loc="center", fontsize=9)
    return figure


def _steps(case: LoadCase, strain: float) -> Array:
    """The load steps up to which no principal logarithmic strain exceeds `strain`."""
    steps = np.linspace(-strain, strain, 401)
    x = np.exp(steps) if case.rest else 2 * np.sinh(steps)
    return x[np.abs(case.kinematics(x).log_stretch).max(axis=(1, 2)) <= strain * 1.0001]
