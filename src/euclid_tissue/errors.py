"""What can go wrong with a specimen: a refusal, or a warning that travels with its law."""

from dataclasses import dataclass


class InputError(Exception):
    """The input cannot give a trustworthy law. The message names the file and the cause."""


@dataclass(frozen=True)
class Notice:
    """A warning: a stable `code` for scripts, and a `message` in plain words."""

    code: str
    message: str
