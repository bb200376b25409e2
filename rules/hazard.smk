# The exact hazard, and the medians of the ruptures that maps are made from.

from shakeway.study.hazard import Shaking


rule integrate_hazard:
    input:
        forecast=files.forecast(),
        sites=files.work("sites"),
    output:
        exact=files.work("exact_hazard"),
        hazard_maps=files.result("hazard_maps.csv"),
        by_source=files.result("disaggregation/sources.csv"),
        by_bin=files.result("disaggregation/magnitude_distance.csv"),
    log:
        files.result("logs/integrate_hazard.log"),
    benchmark:
        files.result("benchmarks/integrate_hazard.tsv")
    conda:
        ENVIRONMENT
    threads: threads_for_pairs
    resources:
        **files.needs("integrate_hazard"),
    params:
        shaking=study.hazard.as_for(Shaking),
        response=study.site_response.values(),
        truncation=study.hazard.truncation,
        periods=study.return_period_range.values(),
        mapped_periods=study.mapped_periods,
        detailed_sites=study.hazard.disaggregation.sites,
    message:
        "Integrating the exact hazard"
    script:
        "../scripts/hazard/integrate_hazard.py"


if study.hazard.reduce:

    rule reduce_forecast:
        input:
            forecast=files.forecast(),
            sites=files.work("sites"),
            exact=files.work("exact_hazard"),
        output:
            reduced=files.work("reduced"),
            table=files.result("reduced_ruptures.csv"),
            score=files.result("work/reduction.json"),
        log:
            files.result("logs/reduce_forecast.log"),
        benchmark:
            files.result("benchmarks/reduce_forecast.tsv")
        conda:
            ENVIRONMENT
        threads: threads_for_pairs
        resources:
            **files.needs("reduce_forecast"),
        params:
            shaking=study.hazard.as_for(Shaking),
            response=study.site_response.values(),
            truncation=study.hazard.truncation,
            settings=study.hazard.reduce.values(),
            seed=study.seed,
        message:
            "Reducing the forecast"
        script:
            "../scripts/hazard/reduce_forecast.py"


rule compute_medians:
    input:
        forecast=files.forecast(),
        sites=files.work("sites"),
        reduced=files.reduced(),
    output:
        medians=files.result("medians.nc"),
    log:
        files.result("logs/compute_medians.log"),
    benchmark:
        files.result("benchmarks/compute_medians.tsv")
    conda:
        ENVIRONMENT
    threads: threads_for_pairs
    resources:
        **files.needs("compute_medians"),
    params:
        shaking=study.hazard.as_for(Shaking),
        response=study.site_response.values(),
    message:
        "Computing medians"
    script:
        "../scripts/hazard/compute_medians.py"
