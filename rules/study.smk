# Reads the study.

import shlex
import sys
import time
from pathlib import Path

from shakeway.base.errors import exit_on_input_error
from shakeway.study.loading import load_study
from shakeway.study.sweep import variants_of
from shakeway.workflow.layout import Layout
from shakeway.workflow.locking import lock_unless_held
from shakeway.workflow.outcome import print_failure, print_success

STARTED = time.time()
# Snakemake puts this into its shell commands unquoted, which a space in the path would break.
sys.executable = shlex.quote(sys.executable)

# There is no `configfile:`, so that nothing of the default study leaks into another.
with exit_on_input_error():
    study = load_study(
        workflow.overwrite_configfiles or [Path(workflow.basedir, "config", "config.yaml")],
        workflow.config_settings.config,
    )
    files, variants = Layout(study), variants_of(study)
    layouts = [Layout(study, variant) for variant in variants]
