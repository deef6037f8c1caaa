"""Simulated specimens for tests, from closed forms that do not use the library."""

import numpy as np

HEIGHT, RADIUS = 0.005, 0.004
AREA = np.pi * RADIUS**2


def stress(stretch, mu=100.0, alpha=-20.0):
    return 2 * mu / alpha * (stretch ** (alpha - 1) - stretch ** (-alpha / 2 - 1))


def torque(twist, mu=100.0, alpha=-20.0):
    """Normalized torque, by Simpson's rule."""
    rho = np.linspace(0, 1, 201)
    weights = np.array([1, *[4, 2] * 99, 4, 1]) / 600
    shear = np.outer(twist, rho)
    slope = 4 * mu / alpha * np.sinh(alpha * np.arcsinh(shear / 2)) / np.sqrt(4 + shear**2)
    return 2 * np.pi * slope @ (rho**2 * weights)


def axial_columns(points=41, **law):
    """Displacement in m and force in N."""
    stretch = np.linspace(0.85, 1.15, points)
    return (stretch - 1) * HEIGHT, stress(stretch, **law) * AREA


def torsion_columns(points=41, **law):
    """Angle in rad and torque in N m."""
    twist = np.linspace(-0.3, 0.3, points)
    return twist * HEIGHT / RADIUS, torque(twist, **law) * RADIUS**3


def table_text(header, columns, separator=",", decimal="."):
    rows = (
        separator.join(f"{v:.10g}".replace(".", decimal) for v in row)
        for row in zip(*columns, strict=True)
    )
    return "\n".join([separator.join(header), *rows]) + "\n"


def write_geometry(folder):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "geometry.yaml").write_text(f"simulated: true\nheight: {HEIGHT}\nradius: {RADIUS}\n")
    return folder


def write_specimen(folder, **law):
    write_geometry(folder)
    (folder / "axial.csv").write_text(table_text(["displacement", "force"], axial_columns(**law)))
    (folder / "torsion.csv").write_text(table_text(["angle", "torque"], torsion_columns(**law)))
    return folder


def triangle(cycles=3, samples=400, start=0.0):
    """A position between -1 and 1 that goes down first, and its direction."""
    phase = start + np.arange(cycles * samples + 1) / samples
    position = -2 / np.pi * np.arcsin(np.sin(2 * np.pi * phase))
    return position, np.sign(np.gradient(position))
