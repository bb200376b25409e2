# Every input is checked before any is used.
#
# No rule takes the result as an input: any change of a setting would then rerun everything, and
# Snakemake overlooks changes behind an `ancient` input. Instead, every target asks for the check,
# and it takes its turn first and all the cores.


rule check_inputs:
    input:
        tables=files.published_tables(),
        forecast=files.published_forecast(),
        inputs=list(
            dict.fromkeys(path for each in (files, *layouts) for path in each.study_inputs())
        ),
    output:
        checks=files.checks(),
    log:
        files.result("logs/check_inputs.log"),
    benchmark:
        files.result("benchmarks/check_inputs.tsv")
    priority: 100_000
    localrule: True
    conda:
        ENVIRONMENT
    threads: 4096
    resources:
        **files.needs("check_inputs"),
    params:
        study=study.model_dump(mode="json", exclude_unset=True, exclude={"results"}),
    message:
        "Checking the inputs"
    script:
        "../scripts/checking/check_inputs.py"
