"""Finding an export's files. The Snakefile imports this, so it stays light."""

import re
from pathlib import Path

from shakeway.base.measures import Measure, parse_measure

_ENDING = r"\.(?:txt|csv)(?:\.gz)?"
_MOTION_FILE = re.compile(rf"(.+?)_(PGA|PGV|SA_(?!0+\.?0*{_ENDING}$)[0-9]+\.?[0-9]*){_ENDING}")
_OTHER_FILES = ("src_rup_metadata", "haz01a", "haz01b", "site_metadata", "erf_imr_metadata")


class ExportFolder:
    """The folder itself or, if it has one, its subfolder named after the model."""

    def __init__(self, folder: Path, model: str) -> None:
        self.path = folder / model if (folder / model).is_dir() else folder
        self.model = model
        self._files = sorted(self.path.iterdir()) if self.path.is_dir() else []

    def find(self, stem: str) -> Path | None:
        return next((f for f in self._files if re.fullmatch(stem + _ENDING, f.name)), None)

    def motion_files(self) -> dict[tuple[str, Measure], Path]:
        """The TXT or CSV files of means and sigmas, by model and measure."""
        matches = ((file, _MOTION_FILE.fullmatch(file.name)) for file in reversed(self._files))
        return {(match[1], parse_measure(match[2])): file for file, match in matches if match}

    def files_for(self, measures: list[str]) -> list[Path]:
        """The files that there are, of those that an import of these measures reads."""
        motion = self.motion_files()
        found = [motion.get((self.model, parse_measure(measure))) for measure in measures]
        return [file for file in (*found, *map(self.find, _OTHER_FILES)) if file]
