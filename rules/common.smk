# What the rule files share.

ENVIRONMENT = "../envs/shakeway.yaml"
# Rules that scale over threads ask for this many, and Snakemake lowers it to --cores.
MANY_THREADS = 16


def figure(name, category):
    """As PNG, which `snakemake --report` shows, and as PDF."""
    picture, pdf = files.figure(name)
    label = Path(name).name.replace("_", " ").capitalize()
    return [report(picture, category=category, labels={"Figure": label}), pdf]


def megabytes(paths):
    """Of those that exist. `input.size_mb` has no value in a dry run, and threads need one."""
    return sum(Path(path).stat().st_size for path in paths if Path(path).exists()) / 2**20


def threads_for_size(wildcards, input):
    """A small job spends its time on starting up, and should leave the other cores free."""
    return min(1 + int(megabytes(input) / 8), MANY_THREADS)


def threads_for_pairs(wildcards, input):
    """The work goes with ruptures times sites, so small files can mean much of it."""
    return 1 if megabytes(input) < 0.5 else MANY_THREADS


def threads_for_traffic(wildcards, input):
    is_quick = study.traffic.method == "incremental" and megabytes(input) < 1
    return 1 if is_quick else MANY_THREADS


wildcard_constraints:
    # The rules of the baseline also make the one from another seed, in a folder of its own.
    draw="(second_seed/)?",
    part=r"\d+-of-\d+",
