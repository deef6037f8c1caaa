"""Check the law, find its alternatives, and write `model.json`, also for a specimen that failed."""

from euclid_tissue import store
from euclid_tissue.curves import Curves
from euclid_tissue.document import describe
from euclid_tissue.errors import InputError
from euclid_tissue.model import Model
from euclid_tissue.outcome import Outcome
from euclid_tissue.selection import Selection
from euclid_tissue.study.job import Job
from euclid_tissue.study.stored import problem_of
from euclid_tissue.uncertainty import Uncertainty


def main(job: Job) -> None:
    facts, simulated = job.params["facts"], None
    try:
        curves = job.load("curves", Curves)
        simulated, uncertainty = curves.simulated, job.load("uncertainty", Uncertainty)
        stages = job.load("selection", Selection), job.load("outcome", Outcome), uncertainty
        seconds = store.seconds_taken(job.source("outcome"))
        model = Model.of(describe(curves, problem_of(job), *stages, job.settings, facts, seconds))
    except InputError as error:
        model = Model.failed(job.name, job.refuse(error), simulated, facts)
    model.save(job.target("model"))
