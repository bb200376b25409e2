# From maps to damaged bridges and roads.

from shakeway.study.damage import Fragility


rule read_bridges:
    input:
        table=files.table("bridges"),
        sites=files.work("sites"),
    output:
        bridges=files.work("bridges"),
    log:
        files.result("logs/read_bridges.log"),
    benchmark:
        files.result("benchmarks/read_bridges.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("read_bridges"),
    params:
        measure=study.damage_measure,
        settings=study.damage.as_for(Fragility),
        measures=study.hazard.measures,
        displaced=study.has_displacement,
    message:
        "Reading the bridges"
    script:
        "../scripts/assets/read_bridges.py"


rule sample_damage:
    input:
        maps=files.result("{draw}maps/{part}.nc"),
        plan=files.work("plan", "{draw}"),
        bridges=files.work("bridges"),
        displacements=files.work("displacements/{part}", "{draw}") if study.has_displacement else [],
        roads=files.roads(),
    output:
        damage=files.result("{draw}damage/{part}.nc"),
        metrics=files.work("damage/{part}", "{draw}"),
    log:
        files.result("{draw}logs/sample_damage/{part}.log"),
    benchmark:
        files.result("{draw}benchmarks/sample_damage/{part}.tsv")
    conda:
        ENVIRONMENT
    threads: threads_for_size
    resources:
        **files.needs("sample_damage"),
    params:
        settings=study.damage.sampling,
        seed=study.seed,
    message:
        "Sampling {wildcards.draw}damage, part {wildcards.part}"
    script:
        "../scripts/damage/sample_damage.py"


rule export_damage:
    input:
        damage=files.damage(),
        plan=files.work("plan"),
        subset=files.work("subset"),
        bridges=files.work("bridges"),
        bridge_links=files.work("bridge_links") if study.has_traffic else [],
    output:
        states=files.result("export/damaged_bridges.csv"),
        closed=files.result("export/closed_links.csv"),
        hampered=files.result("export/hampered_links.csv"),
    log:
        files.result("logs/export_damage.log"),
    benchmark:
        files.result("benchmarks/export_damage.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("export_damage"),
    params:
        linking=study.damage.linking,
    message:
        "Exporting the subset's damage"
    script:
        "../scripts/selection/export_damage.py"
