"""Damaging a good file at random, to show that a reader gives a result or our own error."""

from contextlib import suppress

from hypothesis import strategies as st

from shakeway.base.errors import InputError

_SNIPPETS = [
    "",
    ",",
    ";",
    "\t",
    "\n",
    " ",
    '"',
    "-",
    ".",
    "0",
    "9",
    "e99",
    "nan",
    "inf",
    "<",
    ":",
    "é",
    "\0",
    "[",
    "{",
]


@st.composite
def mutated(draw, text):
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(text)))
        removed = draw(st.sampled_from([0, 1, 2, 7, 10_000]))
        text = text[:start] + draw(st.sampled_from(_SNIPPETS)) + text[start + removed :]
    return text


def result_or_refusal(read, *arguments):
    """Any exception but an InputError fails the test."""
    with suppress(InputError):
        assert read(*arguments) is not None
