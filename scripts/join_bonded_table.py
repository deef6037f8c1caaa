"""Join the terms' rows into the table that all glued specimens share."""

from euclid_tissue import store
from euclid_tissue.bonded.tabulation import TableRow, join_rows
from euclid_tissue.study.job import Job


def main(job: Job) -> None:
    rows = [store.load(file, TableRow) for file in job.input["rows"]]
    job.save("table", join_rows(rows, job.settings))
