"""Where the workflow and its data are: in the installed package, or at the top of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "_workflow" if (_PACKAGE / "_workflow").is_dir() else _PACKAGE.parents[1]
DATA = ROOT / "data"
TEMPLATES = tuple(sorted((_PACKAGE / "report" / "templates").iterdir()))
