# Every input is checked before any is used. The rules that read wait for this as `ancient`,
# so that checking again does not by itself make them run again.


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
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("check_inputs"),
    params:
        study=study.model_dump(mode="json", exclude_unset=True, exclude={"results"}),
    message:
        "Checking the inputs"
    script:
        "../scripts/check_inputs.py"
