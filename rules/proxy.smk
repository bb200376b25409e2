# The first stage of the selection: a cheap metric that stands in for travel time.

if study.has_traffic:

    rule screen_proxies:
        input:
            plan=files.work("plan"),
            damage=files.damage(),
            damage_metrics=files.work_parts("damage"),
            network=files.work("network"),
            bridge_links=files.work("bridge_links"),
        output:
            proxy=files.work("proxy"),
            correlations=files.result("checks/proxies.csv"),
            screened=files.result("checks/proxy_maps.csv"),
        log:
            files.result("logs/screen_proxies.log"),
        benchmark:
            files.result("benchmarks/screen_proxies.tsv")
        conda:
            ENVIRONMENT
        threads: threads_for_traffic
        resources:
            **files.needs("screen_proxies"),
        params:
            settings=study.traffic.assignment.values(),
            places=study.network.values("places", "routes"),
            linking=study.damage.linking,
            selection=study.selection.values("proxy", "proxy_maps"),
            periods=study.return_period_range.values(),
        message:
            "Comparing four proxies with travel time"
        script:
            "../scripts/selection/screen_proxies.py"

    rule measure_proxy:
        input:
            proxy=files.work("proxy"),
            damage=files.result("{draw}damage/{part}.nc"),
            network=files.work("network"),
            bridge_links=files.work("bridge_links"),
        output:
            metrics=files.work("proxy/{part}", "{draw}"),
        log:
            files.result("{draw}logs/measure_proxy/{part}.log"),
        benchmark:
            files.result("{draw}benchmarks/measure_proxy/{part}.tsv")
        conda:
            ENVIRONMENT
        threads: threads_for_traffic
        resources:
            **files.needs("measure_proxy"),
        params:
            places=study.network.values("places", "routes"),
            linking=study.damage.linking,
            lost_trip_hours=study.traffic.lost_trip_hours,
        message:
            "Measuring the proxy on all {wildcards.draw}maps, part {wildcards.part}"
        script:
            "../scripts/selection/measure_proxy.py"
