# Reads the study, and plans its jobs.

import shlex
import sys

from shakeway.base.errors import exit_on_input_error
from shakeway.study.loading import load_study
from shakeway.workflow.installation import DEFAULT_STUDY
from shakeway.workflow.run import Run

# Snakemake puts this into its shell commands unquoted, which a space in the path would break.
sys.executable = shlex.quote(sys.executable)

# There is no `configfile:`, so that nothing of the default study leaks into another.
with exit_on_input_error():
    study_files = workflow.overwrite_configfiles or [DEFAULT_STUDY]
    this_run = Run(load_study(study_files, workflow.config_settings.config))


def jobs_run_here():
    """On this machine, and in neither a conda environment nor a container."""
    return workflow.local_exec and not workflow.deployment_settings.deployment_method


def files_of(target):
    return lambda wildcards: this_run.files_of(target)


def inputs_of(jobs):
    """Content decides what runs, so an input is `ancient` unless it is about to be made again."""

    def inputs(wildcards):
        job, renewed = jobs.job(wildcards), set()
        forced = {each.name for each in workflow.dag.forcerules}
        if workflow.is_main_process and this_run.must_run(job, forced):
            workflow.dag.forcefiles.add(this_run.plan.path(job.receipt))
            renewed = this_run.renewed_inputs(job, forced)
        return [path if path in renewed else ancient(path) for path in jobs.inputs(wildcards)]

    return inputs


def outputs_of(jobs):
    def shown(path, category):
        label = Path(path).stem.replace("_", " ").capitalize()
        return report(path, category=category, labels={"Figure": label})

    return [shown(path, category) if category else path for path, category in jobs.outputs()]
