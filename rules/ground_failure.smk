# From maps to liquefaction, landslides, strain and fault displacement.


rule read_ground:
    input:
        table=files.given(study.site_table) if study.sites else files.table("bridges"),
        layer_files=files.given(study.site_properties.layers),
    output:
        sites=files.work("ground"),
    log:
        files.result("logs/read_ground.log"),
    benchmark:
        files.result("benchmarks/read_ground.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("read_ground"),
    params:
        grid=study.site_grid and study.site_grid.values(),
        layers=[str(path) for path in study.site_properties.layers or []],
        defaults=study.site_properties.defaults,
        needs={
            "are_bridges": study.sites is None,
            "needs_vs30": False,
            "wanted": study.ground_failure.properties,
        },
    message:
        "Reading the properties of the ground"
    script:
        "../scripts/assets/read_sites.py"


if study.damage.roads:

    rule find_roads:
        input:
            network=files.work("network"),
            sites=files.work("sites"),
        output:
            roads=files.work("roads"),
        log:
            files.result("logs/find_roads.log"),
        benchmark:
            files.result("benchmarks/find_roads.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("find_roads"),
        params:
            settings=study.damage.roads.values(),
        message:
            "Finding the ground that each road lies on"
        script:
            "../scripts/damage/find_roads.py"


rule sample_ground_failure:
    input:
        maps=files.result("{draw}maps/{part}.nc"),
        plan=files.work("plan", "{draw}"),
        ground=files.work("ground"),
        forecast=files.forecast() if study.has_fault_displacement else [],
        reduced=files.reduced(),
        roads=files.roads(),
    output:
        failures=files.result("{draw}ground_failure/{part}.nc"),
        displacements=files.work("displacements/{part}", "{draw}"),
        metrics=files.work("failure_metrics/{part}", "{draw}"),
    log:
        files.result("{draw}logs/sample_ground_failure/{part}.log"),
    benchmark:
        files.result("{draw}benchmarks/sample_ground_failure/{part}.tsv")
    conda:
        ENVIRONMENT
    threads: threads_for_size
    resources:
        **files.needs("sample_ground_failure"),
    params:
        settings=study.ground_failure.values(),
        seed=study.seed,
    message:
        "Sampling {wildcards.draw}ground failure, part {wildcards.part}"
    script:
        "../scripts/damage/sample_ground_failure.py"
