import hashlib
import zipfile

import pytest

from shakeway.assets.published.catalogue import PublishedFile
from shakeway.assets.published.wheels import retrieve_wheel
from shakeway.base.errors import InputError


@pytest.fixture
def wheel(tmp_path, monkeypatch):
    """A made-up package for a later Python, in a folder that stands in for the index."""
    path = tmp_path / "index" / "forecast-1.0-py3-none-any.whl"
    path.parent.mkdir()
    with zipfile.ZipFile(path, "w") as archive:
        about = "Metadata-Version: 2.1\nName: forecast\nVersion: 1.0\nRequires-Python: >=3.12\n"
        archive.writestr("forecast-1.0.dist-info/METADATA", about)
        archive.writestr("forecast-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nTag: py3-none-any\n")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(path.parent))
    return PublishedFile("", path.name, hashlib.sha256(path.read_bytes()).hexdigest())


def test_pip_fetches_the_wheel_and_a_corrupt_one_is_refused(wheel, tmp_path):
    target = tmp_path / "data.whl"
    with pytest.raises(InputError, match=r"its SHA-256 is .* Download it again"):
        retrieve_wheel("forecast==1.0", wheel._replace(sha256="0" * 64), target, None)
    assert not target.exists()
    retrieve_wheel("forecast==1.0", wheel, target, None)
    assert target.read_bytes() == (tmp_path / "index" / wheel.name).read_bytes()


def test_a_folder_without_the_wheel_gets_the_command_that_fetches_it(wheel, tmp_path):
    with pytest.raises(InputError, match=r"pip download --no-deps .* forecast==1\.0"):
        retrieve_wheel("forecast==1.0", wheel, tmp_path / "data.whl", tmp_path)
