# From medians to ground-motion maps.

if study.has_medians:

    rule plan_maps:
        input:
            medians=files.result("medians.nc"),
            exact=files.work("exact_hazard") if study.samples_by_importance else [],
            reduced=files.reduced(),
        output:
            plan=files.work("plan", "{draw}"),
        log:
            files.result("{draw}logs/plan_maps.log"),
        benchmark:
            files.result("{draw}benchmarks/plan_maps.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("plan_maps"),
        params:
            settings=study.maps.values("per_rupture", "total"),
            seed=study.seed,
        message:
            "Sharing out the {wildcards.draw}maps"
        script:
            "../scripts/shaking/plan_maps.py"

    rule simulate_maps:
        input:
            medians=files.result("medians.nc"),
            sites=files.work("sites"),
            plan=files.work("plan", "{draw}"),
            fitted=files.fitted_model() if study.maps.correlation.model == "fitted" else [],
            factors=files.given(study.site_response.factors),
        output:
            maps=files.result("{draw}maps/{part}.nc"),
        log:
            files.result("{draw}logs/simulate_maps/{part}.log"),
        benchmark:
            files.result("{draw}benchmarks/simulate_maps/{part}.tsv")
        conda:
            ENVIRONMENT
        threads: threads_for_size
        resources:
            **files.needs("simulate_maps"),
        params:
            settings=study.maps.simulation,
            truncation=study.hazard.truncation,
            response=study.site_response.values(),
            seed=study.seed,
        message:
            "Simulating {wildcards.draw}maps, part {wildcards.part}"
        script:
            "../scripts/shaking/simulate_maps.py"

else:

    rule import_maps:
        input:
            table=files.given(study.hazard.ready_made_maps),
            sites=files.work("sites"),
            factors=files.given(study.site_response.factors),
        output:
            plan=files.work("plan"),
            maps=files.maps(),
        log:
            files.result("logs/import_maps.log"),
        benchmark:
            files.result("benchmarks/import_maps.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("import_maps"),
        params:
            measures=study.hazard.measures,
            response=study.site_response.values(),
            seed=study.seed,
        message:
            "Reading the ready-made maps"
        script:
            "../scripts/shaking/import_maps.py"


rule count_hazard:
    input:
        maps=files.maps("{draw}"),
        plan=files.work("plan", "{draw}"),
    output:
        hazard=files.work("hazard", "{draw}"),
    log:
        files.result("{draw}logs/count_hazard.log"),
    benchmark:
        files.result("{draw}benchmarks/count_hazard.tsv")
    conda:
        ENVIRONMENT
    threads: threads_for_size
    resources:
        **files.needs("count_hazard"),
    params:
        periods=study.return_period_range.values(),
    message:
        "Counting the hazard in the {wildcards.draw}maps"
    script:
        "../scripts/shaking/count_hazard.py"
