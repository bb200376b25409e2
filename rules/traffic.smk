# Traffic assignment: on the intact network, on what-if cases, and on maps.


rule assign_intact:
    input:
        network=files.work("network"),
    output:
        intact=files.result("intact.json"),
        flows=files.result("intact_links.csv"),
    log:
        files.result("logs/assign_intact.log"),
    benchmark:
        files.result("benchmarks/assign_intact.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("assign_intact"),
    params:
        settings=study.traffic.assignment.values(),
    message:
        "Assigning traffic to the intact network"
    script:
        "../scripts/traffic/assign_intact.py"


if study.traffic.closures:

    rule assign_closures:
        input:
            table=files.given(study.traffic.closures),
            network=files.work("network"),
            bridge_links=files.work("bridge_links"),
        output:
            closures=files.result("closures.csv"),
        log:
            files.result("logs/assign_closures.log"),
        benchmark:
            files.result("benchmarks/assign_closures.tsv")
        conda:
            ENVIRONMENT
        threads: threads_for_traffic
        resources:
            **files.needs("assign_closures"),
        params:
            settings=study.traffic.assignment.values(),
            places=study.network.values("places", "routes"),
        message:
            "Assigning traffic under the what-if closures"
        script:
            "../scripts/traffic/assign_closures.py"


if study.has_damage:

    rule assign_all_maps:
        input:
            damage=files.result("{draw}damage/{part}.nc"),
            subset=[],
            network=files.work("network"),
            bridge_links=files.work("bridge_links"),
        output:
            metrics=files.work("traffic/{part}", "{draw}"),
            zones=files.work("zones/{part}", "{draw}"),
        log:
            files.result("{draw}logs/assign_all_maps/{part}.log"),
        benchmark:
            files.result("{draw}benchmarks/assign_all_maps/{part}.tsv")
        conda:
            ENVIRONMENT
        threads: threads_for_traffic
        resources:
            **files.needs("assign_all_maps"),
        params:
            settings=study.traffic.assignment.values(),
            places=study.network.values("places", "routes"),
            linking=study.damage.linking,
        message:
            "Assigning traffic on all {wildcards.draw}maps, part {wildcards.part}"
        script:
            "../scripts/traffic/assign_maps.py"

    rule assign_subset:
        input:
            damage=files.damage(),
            subset=files.work("subset"),
            network=files.work("network"),
            bridge_links=files.work("bridge_links"),
        output:
            metrics=files.work("subset_traffic"),
            zones=files.work("subset_zones"),
        log:
            files.result("logs/assign_subset.log"),
        benchmark:
            files.result("benchmarks/assign_subset.tsv")
        conda:
            ENVIRONMENT
        threads: threads_for_traffic
        resources:
            **files.needs("assign_subset"),
        params:
            settings=study.traffic.assignment.values(),
            places=study.network.values("places", "routes"),
            linking=study.damage.linking,
        message:
            "Assigning traffic on the subset"
        script:
            "../scripts/traffic/assign_maps.py"
