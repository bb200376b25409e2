# Fitting a correlation model to records.


rule fit_variogram:
    input:
        records=files.given(study.variogram.records),
        events=files.given(study.variogram.events),
    output:
        residuals=files.result("variogram/residuals.csv"),
        bins=files.result("variogram/semivariograms.csv"),
        fits=files.result("variogram/fits.csv"),
        model=files.result("variogram/model.json"),
    log:
        files.result("logs/fit_variogram.log"),
    benchmark:
        files.result("benchmarks/fit_variogram.tsv")
    conda:
        ENVIRONMENT
    threads: MANY_THREADS
    resources:
        **files.needs("fit_variogram"),
    params:
        settings=study.variogram.values(),
        seed=study.seed,
    message:
        "Fitting the semivariograms"
    script:
        "../scripts/shaking/fit_variogram.py"


rule plot_variogram:
    input:
        bins=files.result("variogram/semivariograms.csv"),
        fits=files.result("variogram/fits.csv"),
        model=files.result("variogram/model.json"),
    output:
        semivariograms=figure("variogram/semivariograms", "Correlation"),
        pair_counts=figure("variogram/pair_counts", "Correlation"),
        ranges=figure("variogram/ranges", "Correlation"),
    log:
        files.result("logs/plot_variogram.log"),
    benchmark:
        files.result("benchmarks/plot_variogram.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("plot_variogram"),
    params:
        labels=study.labels,
    message:
        "Drawing the semivariograms"
    script:
        "../scripts/figures/plot_variogram.py"
