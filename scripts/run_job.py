"""Snakemake's one entry. It puts this folder on the import path, so that the package is found even
in a conda environment that does not have it installed.
"""

import os

from shakeway.workflow.warm_start import run_on_server


def main(order: str, threads: int) -> None:
    if (status := run_on_server(order, threads)) is not None:
        os._exit(status)
    from shakeway.workflow.job import exit_at_once, run_job  # The server has these loaded.
    from shakeway.workflow.order import Order

    exit_at_once(run_job(Order.from_text(order), threads))


if __name__ == "__main__":
    job = globals()["snakemake"]
    main(job.params.order, job.threads)
