# Which bridges to strengthen, and the recovery.

if study.retrofit:

    rule choose_retrofits:
        input:
            maps=files.maps(),
            damage=files.damage(),
            displacements=files.work_parts("displacements") if study.has_displacement else [],
            plan=files.work("plan"),
            bridges=files.work("bridges"),
            network=files.work("network"),
            bridge_links=files.work("bridge_links"),
        output:
            ranking=files.result("retrofit/ranking.csv"),
            chosen=files.result("retrofit/chosen.csv"),
            curves=files.result("retrofit/curves.csv"),
            scores=files.result("retrofit/scores.json"),
        log:
            files.result("logs/choose_retrofits.log"),
        benchmark:
            files.result("benchmarks/choose_retrofits.tsv")
        conda:
            ENVIRONMENT
        threads: MANY_THREADS
        resources:
            **files.needs("choose_retrofits"),
        params:
            settings=study.retrofit.values(),
            harm=study.damage.values(),
            assignment=study.traffic.assignment.values(),
            periods=study.return_period_range.values(),
            seed=study.seed,
        message:
            "Choosing the bridges to retrofit"
        script:
            "../scripts/decisions/choose_retrofits.py"


if study.recovery:

    rule follow_recovery:
        input:
            damage=files.damage(),
            plan=files.work("plan"),
            network=files.work("network"),
            bridge_links=files.work("bridge_links"),
        output:
            curves=files.result("recovery/curves.csv"),
            expected=files.result("recovery/expected.csv"),
            totals=files.result("recovery/totals.json"),
        log:
            files.result("logs/follow_recovery.log"),
        benchmark:
            files.result("benchmarks/follow_recovery.tsv")
        conda:
            ENVIRONMENT
        threads: threads_for_traffic
        resources:
            **files.needs("follow_recovery"),
        params:
            settings=study.recovery.values(),
            linking=study.damage.linking,
            assignment=study.traffic.assignment.values(),
            periods=study.return_period_range.values(),
            seed=study.seed,
        message:
            "Following the recovery"
        script:
            "../scripts/decisions/follow_recovery.py"
