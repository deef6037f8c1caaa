"""Draw the figures of a specimen or a group."""

from contextlib import suppress

from euclid_tissue.atomic import atomic
from euclid_tissue.curves import Curves
from euclid_tissue.errors import InputError
from euclid_tissue.figures.gallery import write_figures
from euclid_tissue.model import load_model
from euclid_tissue.study.job import Job


def main(job: Job) -> None:
    curves = None
    with suppress(InputError):  # the model says why there are none
        curves = job.load("curves", Curves) if job.input.get("curves") else None
    with atomic(job.target("figures")) as draft:
        draft.mkdir()
        write_figures(load_model(job.source("model")), curves, draft, job.settings.pdf_figures)
