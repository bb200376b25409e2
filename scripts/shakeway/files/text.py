"""Opening users' files: compression, encodings and line ends."""

import codecs
import gzip
import logging
import unicodedata
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from shakeway.errors import InputError

_GZIP_MARK = b"\x1f\x8b"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_log = logging.getLogger(__name__)


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    """Open a file, plain or gzip'd whatever its name."""
    try:
        with path.open("rb") as file:
            compressed = file.read(2) == _GZIP_MARK
            file.seek(0)
            yield cast(IO[bytes], gzip.GzipFile(fileobj=file)) if compressed else file
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{path}: the file is cut short or damaged. Copy it again.") from error
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path in the study.") from error


def read_text(path: Path) -> str:
    """The whole of a text file, with \\n for line ends."""
    with open_bytes(path) as file:
        content = file.read()
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
        if "\0" not in text:
            _log.warning(
                f"{path} is not UTF-8, and was read as Windows-1252. "
                "If names come out wrong, save it as UTF-8."
            )
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file. Save it as text, in UTF-8.")
    # An accent can be spelt in two ways, and ids must match across files.
    text = unicodedata.normalize("NFC", text)
    # MS-DOS programs end a file with Ctrl-Z.
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    if b"\0" in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return "utf-8"
