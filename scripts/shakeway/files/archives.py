"""Zip archives. They are read in place, so no name in one can lead anywhere on the disk."""

import zipfile
from pathlib import Path

from shakeway.base.errors import InputError
from shakeway.files.text import most_unpacked, too_large

MOST_MEMBERS = 100_000


def open_archive(path: Path) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, NotImplementedError, OSError, ValueError) as error:
        raise InputError(f"{path}: the archive is cut short or damaged. Copy it again.") from error
    members = archive.infolist()
    if len(members) > MOST_MEMBERS:
        raise InputError(
            f"{path}: {len(members):,} files are more than the limit for an archive, "
            f"{MOST_MEMBERS:,}. Pack only those that the study needs."
        )
    # Python reads no more of a member than its stated size.
    if sum(member.file_size for member in members) > most_unpacked(path):
        raise too_large(path)
    if any(member.flag_bits & 1 for member in members):
        raise InputError(f"{path}: the archive has a password. Pack it again without one.")
    return archive
