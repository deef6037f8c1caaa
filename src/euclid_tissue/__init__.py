"""Short hyperelastic laws for soft tissue, found by sparse regression (EUCLID).

The names in `__all__` are the public API. They load on first use, since a workflow job that
needs one small module should not pay for importing all the others.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from euclid_tissue.curves import Curve
    from euclid_tissue.errors import InputError
    from euclid_tissue.law import Law
    from euclid_tissue.model import Model, load_model
    from euclid_tissue.pipeline import discover, discover_curves
    from euclid_tissue.settings import Settings
    from euclid_tissue.terms import LogI2, Ogden, Polynomial

__all__ = [
    "Curve",
    "InputError",
    "Law",
    "LogI2",
    "Model",
    "Ogden",
    "Polynomial",
    "Settings",
    "discover",
    "discover_curves",
    "load_model",
]
_HOMES = ("errors", "settings", "curves", "terms", "law", "model", "pipeline")


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'euclid_tissue' has no attribute '{name}'")
    modules = (import_module(f"{__name__}.{home}") for home in _HOMES)
    return next(getattr(module, name) for module in modules if hasattr(module, name))
