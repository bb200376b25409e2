# One variant of a sweep, as a module.

study, files = config["study"], config["files"]


include: "common.smk"
include: "stages.smk"
