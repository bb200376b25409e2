# The variants of a sweep. Each defines all its stages, and those that are alike are run once.

from shakeway.workflow.sharing import rules_alike

for number, (variant, layout) in enumerate(zip(variants, layouts), 1):
    if variant.changes:
        variant_name = f"variant_{number}_"

        module:
            name: variant_name
            snakefile:
                "variant.smk"
            config:
                {"study": variant.study, "files": layout}

        use rule * from variant_name as variant_name*


for names in rules_alike(workflow.rules):
    workflow.ruleorder(*names)


rule compare_variants:
    input:
        summaries=[each.result("summary.json") for each in layouts],
        variant_curves=[path for each in layouts for path in each.compared_curves()],
    output:
        table=files.result("sweep/comparison.csv"),
        curves=files.result("sweep/curves.csv"),
        figure=figure("sweep", "Risk"),
    log:
        files.result("logs/compare_variants.log"),
    benchmark:
        files.result("benchmarks/compare_variants.tsv")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **files.needs("compare_variants"),
    params:
        variants=[
            {"variant": variant.name, **variant.values, "folder": each.folder()}
            for variant, each in zip(variants, layouts)
        ],
        metrics=study.sweep.metrics,
        labels=study.labels,
    message:
        "Comparing the variants"
    script:
        "../scripts/report/compare_variants.py"
