# From sources, or an OpenSHA export, to the ruptures of the study.

from shakeway.study.sources import Filters, Forecasting


rule write_opensha_sites:
    input:
        sites=files.work("sites"),
    output:
        target=files.result("opensha/sites.csv"),
    log:
        files.result("logs/write_opensha_sites.log"),
    benchmark:
        files.result("benchmarks/write_opensha_sites.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("write_opensha_sites"),
    params:
        rock_vs30=study.site_response.rock,
    message:
        "Writing the sites file for OpenSHA"
    script:
        "../scripts/hazard/write_opensha_sites.py"


if study.hazard.published:

    rule retrieve_forecast:
        output:
            target=files.sources(),
        log:
            files.result("logs/retrieve_forecast.log"),
        benchmark:
            files.result("benchmarks/retrieve_forecast.tsv")
        localrule: True
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("retrieve_forecast"),
        params:
            published=study.hazard.published.model_dump(mode="json"),
        message:
            "Retrieving UCERF3"
        script:
            "../scripts/hazard/retrieve_forecast.py"


if study.hazard.opensha:

    rule import_opensha:
        input:
            sites=files.work("sites"),
            sites_for_opensha=files.result("opensha/sites.csv"),
            export=files.opensha_export(),
        output:
            forecast=files.forecast(),
            account=files.result("forecast.csv"),
        log:
            files.result("logs/import_opensha.log"),
        benchmark:
            files.result("benchmarks/import_opensha.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("import_opensha"),
        params:
            settings=study.hazard.opensha.model_dump(mode="json"),
            measures=study.hazard.measures,
            filters=study.hazard.as_for(Filters),
            rock_vs30=study.site_response.rock,
        message:
            "Reading the OpenSHA export"
        script:
            "../scripts/hazard/import_opensha.py"

else:

    rule read_forecast:
        input:
            sites=files.work("sites"),
            source_files=files.given(files.sources()),
        output:
            forecast=files.forecast(),
            account=files.result("forecast.csv"),
        log:
            files.result("logs/read_forecast.log"),
        benchmark:
            files.result("benchmarks/read_forecast.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("read_forecast"),
        params:
            sources=[str(path) for path in files.sources()],
            settings=study.hazard.as_for(Forecasting),
            seed=study.seed if study.hazard.ruptures.years else 0,
        message:
            "Making the ruptures"
        script:
            "../scripts/hazard/read_forecast.py"
