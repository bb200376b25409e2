# Shakeway: from a rupture forecast to the risk curves of a road network.

from snakemake.utils import min_version

min_version("9.14")


include: "rules/common.smk"


rule all:
    input:
        files.target("all"),


include: "rules/targets.smk"
include: "rules/inputs.smk"


if study.has_medians:

    include: "rules/forecast.smk"
    include: "rules/hazard.smk"


if study.hazard:

    include: "rules/maps.smk"
    include: "rules/selection.smk"


if study.has_damage:

    include: "rules/damage.smk"
    include: "rules/proxy.smk"


if study.has_risk:

    include: "rules/risk.smk"


if study.has_traffic:

    include: "rules/traffic.smk"


if study.variogram:

    include: "rules/variogram.smk"


include: "rules/results.smk"


if study.hazard:

    include: "rules/figures.smk"


onsuccess:
    print_success(files.root)


onerror:
    print_failure(files.root, since=STARTED)
