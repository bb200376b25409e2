# The tables and records that sum a study up.

if study.hazard:

    rule build_hazard_curves:
        input:
            maps=files.maps(),
            sites=files.work("sites"),
            hazard=files.work("hazard"),
            exact=files.exact_hazard(),
            subset=files.work("subset"),
        output:
            curves=files.result("hazard_curves.csv"),
        log:
            files.result("logs/build_hazard_curves.log"),
        benchmark:
            files.result("benchmarks/build_hazard_curves.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("build_hazard_curves"),
        message:
            "Building the hazard curves"
        script:
            "../scripts/selection/build_hazard_curves.py"


rule summarise:
    input:
        plan=files.work("plan") if study.hazard else [],
        sites=files.work("sites") if study.hazard else [],
        errors=files.result("work/errors.json") if study.hazard else [],
        risk=files.result("work/risk.json") if study.has_risk else [],
        intact=files.result("intact.json") if study.has_traffic else [],
        variogram=files.fitted_model(),
        reduction=files.result("work/reduction.json") if files.reduced() else [],
        retrofit=files.decision("retrofit", "scores.json"),
        recovery=files.decision("recovery", "totals.json"),
        inputs=files.study_inputs(),
    output:
        summary=files.result("summary.json"),
        record=files.result("study.yaml"),
    log:
        files.result("logs/summarise.log"),
    benchmark:
        files.result("benchmarks/summarise.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("summarise"),
    params:
        study=study.model_dump(mode="json", exclude={"results"}, exclude_none=True),
        maps_folder=files.maps_folder(),
    message:
        "Summing up"
    script:
        "../scripts/report/summarise.py"
