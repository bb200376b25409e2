# Shakeway: from a rupture forecast to the risk curves of a road network.

from snakemake.utils import min_version

min_version("9.14")


include: "rules/study.smk"
include: "rules/common.smk"


rule all:
    default_target: True
    input:
        files.target("all"),


include: "rules/targets.smk"
include: "rules/checks.smk"
include: "rules/stages.smk"
include: "rules/report.smk"


if study.hazard:

    include: "rules/figures.smk"


if study.has_road_risk:

    include: "rules/papers.smk"


if study.sweep:

    include: "rules/sweep.smk"


onstart:
    with exit_on_input_error():
        lock_unless_held(files.root)


onsuccess:
    print_success(files.root)


onerror:
    print_failure(files.root, since=STARTED)
