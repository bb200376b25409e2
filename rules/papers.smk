# The figures of the papers that the method comes from, each with its numbers.


rule draw_wu_baker:
    output:
        figures=files.paper("wu_baker"),
    log:
        files.result("logs/draw_wu_baker.log"),
    benchmark:
        files.result("benchmarks/draw_wu_baker.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("draw_wu_baker"),
    params:
        settings=study.papers.values("fields", "grid_sides"),
        seed=study.seed,
    message:
        "Redrawing Wu & Baker"
    script:
        "../scripts/papers/draw_wu_baker.py"


rule draw_weatherill:
    output:
        figures=files.paper("weatherill"),
    log:
        files.result("logs/draw_weatherill.log"),
    benchmark:
        files.result("benchmarks/draw_weatherill.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("draw_weatherill"),
    params:
        seed=study.seed,
    message:
        "Redrawing Weatherill et al."
    script:
        "../scripts/papers/draw_weatherill.py"


rule draw_esposito_iervolino:
    input:
        fitted=[
            files.result(f"variogram/{name}")
            for name in ("semivariograms.csv", "fits.csv", "model.json")
            if study.variogram
        ],
    output:
        figures=files.paper("esposito_iervolino"),
    log:
        files.result("logs/draw_esposito_iervolino.log"),
    benchmark:
        files.result("benchmarks/draw_esposito_iervolino.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("draw_esposito_iervolino"),
    params:
        labels=study.labels,
        seed=study.seed,
    message:
        "Redrawing Esposito & Iervolino"
    script:
        "../scripts/papers/draw_esposito_iervolino.py"


rule draw_miller_baker:
    input:
        **files.baseline(),
        **files.check_tables(),
        sites=files.work("sites"),
        screened=files.result("checks/proxy_maps.csv"),
        correlations=files.result("checks/proxies.csv"),
        risk_curves=files.result("risk_curves.csv"),
    output:
        figures=files.paper("miller_baker"),
    log:
        files.result("logs/draw_miller_baker.log"),
    benchmark:
        files.result("benchmarks/draw_miller_baker.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("draw_miller_baker"),
    params:
        counts=study.papers.return_periods,
        limits=study.selection.values("max_maps", "node_limit"),
        labels=study.labels,
        seed=study.seed,
    message:
        "Redrawing Miller & Baker"
    script:
        "../scripts/papers/draw_miller_baker.py"


rule draw_garakaninezhad_bastami:
    input:
        maps=files.maps(),
        plan=files.work("plan"),
        damage_metrics=files.work_parts("damage"),
        bridges=files.work("bridges"),
        network=files.work("network"),
        bridge_links=files.work("bridge_links"),
    output:
        figures=files.paper("garakaninezhad_bastami"),
    log:
        files.result("logs/draw_garakaninezhad_bastami.log"),
    benchmark:
        files.result("benchmarks/draw_garakaninezhad_bastami.tsv")
    conda:
        ENVIRONMENT
    threads: MANY_THREADS
    resources:
        **files.needs("draw_garakaninezhad_bastami"),
    params:
        settings=study.papers.values("damage_ranges_km", "maps", "damage_maps"),
        harm=study.damage.values(),
        labels=study.labels,
        assignment=study.traffic.assignment.values(),
        periods=study.return_period_range.values(),
        seed=study.seed,
    message:
        "Redrawing Garakaninezhad & Bastami"
    script:
        "../scripts/papers/draw_garakaninezhad_bastami.py"
