# What users ask for by name, besides `all`.

from shakeway.workflow.stages import TARGETS

for target in sorted(TARGETS.keys() - {"all"}):

    rule:
        name:
            target
        input:
            files_of(target),
