# Reading the study's tables once, so that later jobs need not parse or warn again.

from shakeway.assets.published.catalogue import BAY_AREA
from shakeway.study.network import TABLES

if study.network.published:

    rule retrieve_published:
        output:
            target=files.result("published/{name}"),
        log:
            files.result("logs/retrieve_published/{name}.log"),
        benchmark:
            files.result("benchmarks/retrieve_published/{name}.tsv")
        localrule: True
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("retrieve_published"),
        params:
            published=study.network.published.model_dump(mode="json"),
        message:
            "Retrieving {wildcards.name}"
        script:
            "../scripts/assets/retrieve_published.py"

    rule import_bay_area:
        input:
            **{role: files.result(f"published/{file.name}") for role, file in BAY_AREA.items()},
        output:
            **{table: files.result(f"tables/{table}.csv") for table in TABLES},
        log:
            files.result("logs/import_bay_area.log"),
        benchmark:
            files.result("benchmarks/import_bay_area.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("import_bay_area"),
        message:
            "Importing the published Bay Area network"
        script:
            "../scripts/assets/import_bay_area.py"


if study.hazard:

    rule read_sites:
        input:
            table=files.given(study.site_table) if study.sites else files.table("bridges"),
            layer_files=files.given(study.site_properties.layers),
        output:
            sites=files.work("sites"),
        log:
            files.result("logs/read_sites.log"),
        benchmark:
            files.result("benchmarks/read_sites.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("read_sites"),
        params:
            grid=study.site_grid and study.site_grid.values(),
            layers=[str(path) for path in study.site_properties.layers or []],
            defaults=study.site_properties.defaults,
            needs=study.site_needs,
        message:
            "Reading the sites"
        script:
            "../scripts/assets/read_sites.py"


if study.has_traffic:

    rule read_network:
        input:
            links=files.table("links"),
            demand=files.table("demand"),
            nodes=files.table("nodes"),
            zones=files.table("zones"),
        output:
            network=files.work("network"),
        log:
            files.result("logs/read_network.log"),
        benchmark:
            files.result("benchmarks/read_network.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("read_network"),
        params:
            settings=study.network.reading,
        message:
            "Reading the network and its demand"
        script:
            "../scripts/assets/read_network.py"


if study.network.has("bridge_links"):

    rule read_bridge_links:
        input:
            table=files.table("bridge_links"),
            bridges=files.table("bridges"),
            network=files.work("network"),
        output:
            bridge_links=files.work("bridge_links"),
        log:
            files.result("logs/read_bridge_links.log"),
        benchmark:
            files.result("benchmarks/read_bridge_links.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("read_bridge_links"),
        message:
            "Reading which links each bridge closes"
        script:
            "../scripts/assets/read_bridge_links.py"

elif study.has_bridge_links:

    rule match_bridges:
        input:
            bridges=files.table("bridges"),
            network=files.work("network"),
        output:
            bridge_links=files.work("bridge_links"),
            matches=files.result("bridge_links.csv"),
        log:
            files.result("logs/match_bridges.log"),
        benchmark:
            files.result("benchmarks/match_bridges.tsv")
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **files.needs("match_bridges"),
        params:
            within_m=study.network.match_within_m,
        message:
            "Matching the bridges to links"
        script:
            "../scripts/assets/match_bridges.py"
