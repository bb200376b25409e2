# Figures, each as PNG and PDF.


rule plot_hazard_curves:
    input:
        curves=files.result("hazard_curves.csv"),
        hazard_maps=files.result("hazard_maps.csv") if study.has_medians else [],
        shares=files.disaggregation(),
    output:
        figure=files.figure("hazard_curves"),
        map_figure=files.figure("hazard_maps") if study.has_medians else [],
        share_figure=files.figure("disaggregation") if study.has_medians else [],
    log:
        files.result("logs/plot_hazard_curves.log"),
    benchmark:
        files.result("benchmarks/plot_hazard_curves.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        labels=study.labels,
    message:
        "Drawing the hazard"
    script:
        "../scripts/plot_hazard_curves.py"


rule plot_shaking_map:
    input:
        maps=files.maps(),
        plan=files.work("plan"),
        sites=files.work("sites"),
        subset=files.work("subset"),
        medians=files.result("medians.nc") if study.has_medians else [],
        bridges=files.work("bridges") if study.has_damage else [],
        damage=files.damage() if study.has_damage else [],
        network=files.work("network") if study.has_road_risk else [],
        bridge_links=files.work("bridge_links") if study.has_road_risk else [],
    output:
        figure=files.figure("shaking_map"),
    log:
        files.result("logs/plot_shaking_map.log"),
    benchmark:
        files.result("benchmarks/plot_shaking_map.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        labels=study.labels,
        measure=study.damage_measure if study.has_damage else study.hazard.measures[0],
        closes_at=study.damage.closes_at,
    message:
        "Drawing a map of shaking and damage"
    script:
        "../scripts/plot_shaking_map.py"


rule plot_checks:
    input:
        **files.check_tables(),
        scores=files.result("selection.csv"),
        screened=(
            [files.result("checks/proxy_maps.csv"), files.result("checks/proxies.csv")]
            if study.has_road_risk
            else []
        ),
    output:
        figures=files.check_figures(),
    log:
        files.result("logs/plot_checks.log"),
    benchmark:
        files.result("benchmarks/plot_checks.tsv")
    priority: 1  # The slowest of the last jobs, so it should not start last.
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        labels=study.labels,
    message:
        "Drawing the subset's checks"
    script:
        "../scripts/plot_checks.py"


if study.has_risk:

    rule plot_risk_curves:
        input:
            curves=files.result("risk_curves.csv"),
        output:
            figure=files.figure("risk_curves"),
        log:
            files.result("logs/plot_risk_curves.log"),
        benchmark:
            files.result("benchmarks/plot_risk_curves.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=1000,
        params:
            labels=study.labels,
        message:
            "Drawing the risk curves"
        script:
            "../scripts/plot_risk_curves.py"
