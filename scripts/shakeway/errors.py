"""The one error that users are meant to see."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

ERROR_MARK = "Error: "


class InputError(ValueError):
    """Bad input. The message names the file, the place, the value and the remedy."""


@contextmanager
def exit_on_input_error() -> Iterator[None]:
    """End the program with the message alone."""
    try:
        yield
    except InputError as error:
        raise SystemExit(f"{ERROR_MARK}{error}") from None


def listing(items: Iterable[object], most: int = 5) -> str:
    """Quote the first few items, and count the rest."""
    quoted = [repr(str(item)) for item in items]
    rest = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A remedy for a word that is not among the choices."""
    known = list(choices)
    nearest = difflib.get_close_matches(word.lower(), known, n=1)
    return f"Did you mean {nearest[0]!r}?" if nearest else f"Use one of {listing(known, 20)}."
