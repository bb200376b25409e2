"""What a job made, and from what. A result is current as long as all on its receipt is."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

from shakeway.workflow.checksums import Checksums, Code
from shakeway.workflow.order import Order

# A file of the user's, by its name and its checksum: it may lie anywhere.
Given = list[str | None]


@dataclass(frozen=True)
class Receipt:
    recipe: str
    # Checksums. Results are named from the results' folder.
    code: dict[str, str]
    given: list[Given]
    inputs: dict[str, str | None]
    outputs: dict[str, str]
    # Those of `given` that the job did open.
    opened: list[Given]
    # Its log and its benchmark.
    records: list[str]
    # Of Python and the libraries. They are recorded, and outdate nothing.
    versions: dict[str, str]
    # But for those that the check of the inputs had given already.
    warnings: list[str]

    @classmethod
    def load(cls, path: Path) -> Self | None:
        """None if it is missing or damaged."""
        try:
            return cls(**json.loads(path.read_bytes()))
        except (OSError, ValueError, TypeError):
            return None

    def save(self, path: Path) -> None:
        path.write_text(json.dumps(asdict(self), indent=1), encoding="utf-8")

    def changes(self, order: Order, checksums: Checksums, code: Code) -> Iterator[str]:
        """What the job would now be made from that differs, the quickest to tell first."""
        if self.recipe != order.recipe:
            yield "the settings"
        if any(code.checksums.get(name) != checksum for name, checksum in self.code.items()):
            yield "Shakeway's code"
        given = given_files(order, checksums)
        yield from (path for path, each in given.items() if each not in self.given)
        if list(given.values()) != self.given:
            yield "the input files"
        inputs = results_read(order, checksums)
        yield from (name for name in inputs if inputs[name] != self.inputs.get(name))

    def altered(self, folder: Path, checksums: Checksums) -> Iterator[str]:
        """The outputs that are no longer in the folder as they were written."""
        outputs = self.outputs.items()
        return (name for name, checksum in outputs if checksums.of(folder / name) != checksum)


def load_receipts(paths: Iterable[Path]) -> list[Receipt]:
    return [receipt for path in paths if (receipt := Receipt.load(path))]


def given_files(order: Order, checksums: Checksums) -> dict[str, Given]:
    return {path: [Path(path).name, checksums.of(Path(path))] for path in order.given}


def results_read(order: Order, checksums: Checksums) -> dict[str, str | None]:
    return {name: checksums.of(Path(order.root, name)) for name in order.inputs}
