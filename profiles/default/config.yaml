# Snakemake reads this on every run, so that the same command resumes after a kill.
rerun-incomplete: true
nolock: true          # Shakeway takes a lock of its own, which ends with its process.
scheduler: greedy
rerun-triggers: mtime # Not the records in .snakemake: the jobs' receipts tell what is outdated.
