# One Snakemake rule for each that the stages declare, and for each variant that needs its own.

for jobs in this_run.rules():

    rule:
        name:
            jobs.name
        input:
            inputs_of(jobs),
        output:
            outputs_of(jobs),
            receipt=jobs.receipt,
        log:
            jobs.log,
        wildcard_constraints:
            **jobs.constraints,
        group:
            jobs.rule.group
        localrule: jobs.rule.local
        conda:
            "../envs/shakeway.yaml"
        threads: jobs.threads
        resources:
            mem_mb=jobs.memory_mb,
            runtime=jobs.minutes,
        params:
            order=jobs.order,
            message=jobs.message,
        message:
            "{params.message}"
        script:
            "../scripts/run_job.py"
