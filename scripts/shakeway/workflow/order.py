"""All that a job's process is told. It is plain data, as that process has no plan."""

import json
from typing import Any, NamedTuple, Self


class Call(NamedTuple):
    script: str
    # Its inputs and outputs by argument, as `files.stated.as_plain` writes them.
    files: dict[str, list[str | dict[str, Any]]]
    params: dict[str, Any]


class Order(NamedTuple):
    rule: str
    root: str
    calls: list[Call]
    recipe: str
    # The paths of the user's files. All that follow are named from `root`.
    given: list[str]
    inputs: list[str]
    outputs: list[str]
    receipt: str
    log: str
    benchmark: str
    # The receipt of the check of the inputs, if that comes first.
    checked_by: str | None

    def as_text(self) -> str:
        return json.dumps(self, default=str)

    @classmethod
    def from_text(cls, text: str) -> Self:
        order = cls(*json.loads(text))
        return order._replace(calls=[Call(*call) for call in order.calls])
