"""Draw the figures that compare specimens."""

from euclid_tissue.figures.style import save
from euclid_tissue.figures.summaries import FIGURES
from euclid_tissue.study.job import Job
from euclid_tissue.study.summary import Summary


def main(job: Job) -> None:
    summary = Summary.load(job.input["models"], job.input.get("groups", []))
    for path in job.output["figures"]:
        save(FIGURES[path.stem](summary), path)
