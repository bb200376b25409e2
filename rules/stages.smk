# The stages that a study, or one of its variants, has.


include: "inputs.smk"
include: "results.smk"


if study.has_medians:

    include: "forecast.smk"
    include: "hazard.smk"


if study.hazard:

    include: "maps.smk"
    include: "selection.smk"


if study.ground_failure:

    include: "ground_failure.smk"


if study.has_damage:

    include: "damage.smk"
    include: "proxy.smk"


if study.has_risk:

    include: "risk.smk"


if study.has_traffic:

    include: "traffic.smk"


if study.has_road_risk:

    include: "decisions.smk"


if study.variogram:

    include: "variogram.smk"
