"""A line of progress now and then, in place of a block for each of thousands of jobs."""

import logging
import sys
from collections.abc import Iterable

_PER_JOB = ("job_info", "job_started", "job_finished", "group_info", "resources_info")
_CHATTER = ("Select jobs to execute", "Finished jobid", "Touching output file")
_STEPS = 20


class _Calm(logging.Filter):
    def __init__(self) -> None:
        super().__init__()
        self.shown = 0

    def filter(self, record: logging.LogRecord) -> bool:
        event = getattr(record, "event", None)
        if event == "progress":
            step = _STEPS * vars(record)["done"] // vars(record)["total"]
            is_new, self.shown = step > self.shown, step
            return bool(is_new)
        return event not in _PER_JOB and not str(record.msg).startswith(_CHATTER)


def calm(verbose: bool) -> None:
    """This filters the screen alone. Errors still show, and Snakemake's log file has every job."""
    for handler in logging.getLogger("snakemake.logging").handlers:
        if handler.name == "DefaultStreamHandler" and not verbose:
            handler.addFilter(_Calm())


def show(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr, flush=True)
