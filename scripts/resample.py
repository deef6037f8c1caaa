"""Find intervals, bands and form counts."""

from euclid_tissue.outcome import Outcome
from euclid_tissue.study.job import Job
from euclid_tissue.study.stored import problem_of
from euclid_tissue.uncertainty import estimate


def main(job: Job) -> None:
    outcome = job.load("outcome", Outcome)
    problem = outcome.corrected(problem_of(job))
    job.save("uncertainty", estimate(problem, outcome.fit.law, job.settings, job.name))
