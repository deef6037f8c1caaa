"""Write summary tables as CSV and LaTeX."""

from euclid_tissue.study.job import Job
from euclid_tissue.study.summary import Summary
from euclid_tissue.tables.formats import write_table
from euclid_tissue.tables.summaries import TABLES


def main(job: Job) -> None:
    summary = Summary.load(job.input["models"], job.input.get("groups", []))
    summary.check(job.settings.strict)
    for path in job.output["tables"]:
        write_table(TABLES[path.stem](summary), path)
