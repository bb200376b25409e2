# Shakeway: from a rupture forecast to the risk curves of a road network.
# Each stage declares its rules in rules/<stage>.py. docs/code.md tells how to add one.

from snakemake.utils import min_version

# Earlier ones start more jobs than there are cores.
min_version("9.17.3")


include: "rules/study.smk"


rule all:
    default_target: True
    input:
        files_of("all"),


include: "rules/targets.smk"
include: "rules/jobs.smk"


onstart:
    this_run.start(jobs_run_here())


onsuccess:
    this_run.succeed()


onerror:
    this_run.fail()
