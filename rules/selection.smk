# Choosing a small subset of the maps, checking it, and exporting it.

GRID = study.selection.grid_points()


rule select_all_sites:
    input:
        **files.baseline(),
    output:
        solution=files.work("selection/all_sites"),
    log:
        files.result("logs/select_all_sites.log"),
    benchmark:
        files.result("benchmarks/select_all_sites.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("select_all_sites"),
    params:
        settings=study.selection.values("max_maps"),
        seed=study.seed,
    message:
        "Selecting maps for all sites at once"
    script:
        "../scripts/selection/select_all_sites.py"


rule select_by_program:
    input:
        **files.baseline(),
        sites=files.work("sites"),
        start=files.work("selection/all_sites") if study.selection.milp_start == "all_sites" else [],
    output:
        solution=files.work("selection/grid/{point}"),
    log:
        files.result("logs/select_by_program/{point}.log"),
    benchmark:
        files.result("benchmarks/select_by_program/{point}.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("select_by_program"),
    params:
        settings=lambda wildcards: GRID[wildcards.point].values(),
        seed=study.seed,
    message:
        "Selecting maps by the program {wildcards.point}"
    script:
        "../scripts/selection/select_by_program.py"


rule choose_subset:
    input:
        **files.baseline(),
        **files.second_baseline(),
        solutions=files.solutions(),
        exact=files.exact_hazard(),
    output:
        subset=files.work("subset"),
        best=files.best_solutions(),
        table=files.result("subset.csv"),
        scores=files.result("selection.csv"),
        errors=files.result("work/errors.json"),
    log:
        files.result("logs/choose_subset.log"),
    benchmark:
        files.result("benchmarks/choose_subset.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("choose_subset"),
    params:
        methods=study.selection.methods,
    message:
        "Scoring the subsets and choosing the best"
    script:
        "../scripts/selection/choose_subset.py"


rule check_subset:
    input:
        **files.baseline(),
        sites=files.work("sites"),
        best=files.best_solutions(),
    output:
        **files.check_tables(),
    log:
        files.result("logs/check_subset.log"),
    benchmark:
        files.result("benchmarks/check_subset.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("check_subset"),
    params:
        seed=study.seed,
    message:
        "Checking the subset's consistency"
    script:
        "../scripts/selection/check_subset.py"


rule export_subset:
    input:
        maps=files.maps(),
        plan=files.work("plan"),
        sites=files.work("sites"),
        subset=files.work("subset"),
    output:
        by_measure=files.exported_maps(),
        gmf=files.result("export/openquake/gmf_data.csv"),
        gmf_sites=files.result("export/openquake/sites.csv"),
        gmf_events=files.result("export/openquake/events.csv"),
    log:
        files.result("logs/export_subset.log"),
    benchmark:
        files.result("benchmarks/export_subset.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("export_subset"),
    message:
        "Exporting the subset"
    script:
        "../scripts/selection/export_subset.py"
