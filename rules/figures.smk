# Figures, each as PNG and PDF.


rule plot_hazard_curves:
    input:
        curves=files.result("hazard_curves.csv"),
        hazard_maps=files.result("hazard_maps.csv") if study.has_medians else [],
        shares=files.disaggregation(),
    output:
        figure=figure("hazard_curves", "Hazard"),
        map_figure=figure("hazard_maps", "Hazard") if study.has_medians else [],
        share_figure=figure("disaggregation", "Hazard") if study.has_medians else [],
    log:
        files.result("logs/plot_hazard_curves.log"),
    benchmark:
        files.result("benchmarks/plot_hazard_curves.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("plot_hazard_curves"),
    params:
        labels=study.labels,
    message:
        "Drawing the hazard"
    script:
        "../scripts/figures/plot_hazard_curves.py"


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
        figure=figure("shaking_map", "Hazard"),
    log:
        files.result("logs/plot_shaking_map.log"),
    benchmark:
        files.result("benchmarks/plot_shaking_map.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("plot_shaking_map"),
    params:
        labels=study.labels,
        measure=study.damage_measure if study.has_damage else study.hazard.measures[0],
        linking=study.damage.linking,
    message:
        "Drawing a map of shaking and damage"
    script:
        "../scripts/figures/plot_shaking_map.py"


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
        figures=[path for name in files.check_figures() for path in figure(name, "Checks")],
    log:
        files.result("logs/plot_checks.log"),
    benchmark:
        files.result("benchmarks/plot_checks.tsv")
    priority: 1  # The slowest of the last jobs, so it should not start last.
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("plot_checks"),
    params:
        labels=study.labels,
    message:
        "Drawing the subset's checks"
    script:
        "../scripts/figures/plot_checks.py"


if study.has_risk:

    rule plot_risk_curves:
        input:
            curves=files.result("risk_curves.csv"),
        output:
            figure=figure("risk_curves", "Risk"),
        log:
            files.result("logs/plot_risk_curves.log"),
        benchmark:
            files.result("benchmarks/plot_risk_curves.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("plot_risk_curves"),
        params:
            labels=study.labels,
        message:
            "Drawing the risk curves"
        script:
            "../scripts/figures/plot_risk_curves.py"


if study.ground_failure:

    rule plot_ground_failure:
        input:
            failures=files.ground_failure(),
            metrics=files.work_parts("failure_metrics"),
            plan=files.work("plan"),
            sites=files.work("sites"),
            subset=files.work("subset"),
            medians=files.result("medians.nc") if study.has_medians else [],
            network=files.work("network") if study.has_traffic else [],
        output:
            figure=figure("ground_failure", "Hazard"),
        log:
            files.result("logs/plot_ground_failure.log"),
        benchmark:
            files.result("benchmarks/plot_ground_failure.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("plot_ground_failure"),
        params:
            settings=study.ground_failure.values(),
            labels=study.labels,
        message:
            "Drawing the ground failure"
        script:
            "../scripts/figures/plot_ground_failure.py"


if study.retrofit:

    rule plot_retrofit:
        input:
            curves=files.result("retrofit/curves.csv"),
            scores=files.result("retrofit/scores.json"),
        output:
            figure=figure("retrofit", "Decisions"),
        log:
            files.result("logs/plot_retrofit.log"),
        benchmark:
            files.result("benchmarks/plot_retrofit.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("plot_retrofit"),
        params:
            labels=study.labels,
        message:
            "Drawing the retrofit"
        script:
            "../scripts/figures/plot_retrofit.py"


if study.recovery:

    rule plot_recovery:
        input:
            curves=files.result("recovery/curves.csv"),
            expected=files.result("recovery/expected.csv"),
        output:
            figure=figure("recovery", "Decisions"),
        log:
            files.result("logs/plot_recovery.log"),
        benchmark:
            files.result("benchmarks/plot_recovery.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("plot_recovery"),
        params:
            labels=study.labels,
        message:
            "Drawing the recovery"
        script:
            "../scripts/figures/plot_recovery.py"
