# What is handed on: the report, and the layers for GIS.

if study.hazard:

    rule export_spatial:
        input:
            sites=files.work("sites"),
            hazard=files.work("hazard"),
            plan=files.work("plan"),
            damage=files.damage() if study.has_damage else [],
            bridges=files.work("bridges") if study.has_damage else [],
            network=files.work("network") if study.has_traffic else [],
            bridge_links=files.work("bridge_links") if study.has_road_risk else [],
            flows=files.result("intact_links.csv") if study.has_traffic else [],
            retrofit=files.decision("retrofit", "ranking.csv")
            + files.decision("retrofit", "chosen.csv"),
        output:
            package=files.result("results.gpkg"),
            bridge_risk=files.result("bridge_risk.csv") if study.has_damage else [],
        log:
            files.result("logs/export_spatial.log"),
        benchmark:
            files.result("benchmarks/export_spatial.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("export_spatial"),
        params:
            linking=study.damage.linking,
            measures=study.hazard.measures,
            mapped_periods=study.mapped_periods,
        message:
            "Exporting the layers for GIS"
        script:
            "../scripts/risk/export_spatial.py"


rule write_report:
    input:
        summary=files.result("summary.json"),
        record=files.result("study.yaml"),
        checks=files.checks(),
        figures=files.report_figures(),
        bridge_risk=files.result("bridge_risk.csv") if study.has_damage else [],
        network=files.work("network") if study.has_road_risk else [],
        chosen=files.decision("retrofit", "chosen.csv"),
    output:
        page=report(files.result("report.html"), category="Risk"),
    log:
        files.result("logs/write_report.log"),
    benchmark:
        files.result("benchmarks/write_report.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("write_report"),
    params:
        logs=files.logs_with_warnings(),
    message:
        "Writing the report"
    script:
        "../scripts/report/write_report.py"
