# From metrics by map to risk curves.


rule build_risk_curves:
    input:
        plan=files.work("plan"),
        subset=files.work("subset"),
        proxy=files.proxy(),
        metrics=files.metrics(),
        user_metrics=files.given(study.risk.user_metrics),
    output:
        curves=files.result("risk_curves.csv"),
        by_map=files.result("map_metrics.csv"),
        headline=files.result("work/risk.json"),
    log:
        files.result("logs/build_risk_curves.log"),
    benchmark:
        files.result("benchmarks/build_risk_curves.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("build_risk_curves"),
    params:
        periods=study.return_period_range.values(),
    message:
        "Building the risk curves"
    script:
        "../scripts/risk/build_risk_curves.py"


if study.has_road_risk:

    rule build_zone_curves:
        input:
            plan=files.work("plan"),
            subset=files.work("subset"),
            network=files.work("network"),
            zones=files.evaluated("zones"),
        output:
            curves=files.result("zone_delay.csv"),
        log:
            files.result("logs/build_zone_curves.log"),
        benchmark:
            files.result("benchmarks/build_zone_curves.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("build_zone_curves"),
        params:
            periods=study.return_period_range.values(),
        message:
            "Building each zone's curve of delay"
        script:
            "../scripts/risk/build_zone_curves.py"
