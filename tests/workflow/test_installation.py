"""An installed copy, away from the checkout. It borrows this environment's libraries."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from support.data import ROOT


def run(*words, cwd, **options):
    done = subprocess.run(
        list(map(str, words)), cwd=cwd, capture_output=True, text=True, timeout=600, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_copy_runs_from_a_read_only_folder_with_a_space(origin, tmp_path):
    source, environment = tmp_path / "source", tmp_path / "my environment"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "results", "data", "__pycache__")
    )
    pip, offline = (
        (sys.executable, "-m", "pip"),
        ("--no-deps", "--no-build-isolation", "--no-index"),
    )
    if origin == "wheel":
        run(*pip, "wheel", *offline, source, cwd=tmp_path)
        (package,) = tmp_path.glob("shakeway-*.whl")
    else:
        if not shutil.which("git"):
            pytest.skip("git is not installed")
        identity = ("-c", "user.name=Test", "-c", "user.email=test@example.invalid")
        for step in (("init",), ("add", "."), (*identity, "commit", "--message", "Test")):
            run("git", *step, cwd=source)
        package = f"git+{source.as_uri()}"
    venv.create(environment, symlinks=True)
    libraries = Path(sysconfig.get_path("purelib"))
    site = next(environment.glob("lib/*/site-packages"))
    (site / "libraries.pth").write_text(str(libraries))
    run(environment / "bin/python", "-m", "pip", "install", *offline, package, cwd=tmp_path)
    shutil.rmtree(source)

    imported = run(
        environment / "bin/python", "-c", "import shakeway; print(shakeway.__file__)", cwd=tmp_path
    )
    assert Path(imported.strip()).is_relative_to(site)
    shakeway = environment / "bin/shakeway"
    run(shakeway, "init", "new", cwd=tmp_path)
    if origin == "git":  # The rest is the same for both.
        assert (site / "shakeway/_workflow/profiles/slurm/config.yaml").is_file()
        return
    # Neither the installation nor the home folder can be written, even by root.
    (home := tmp_path / "home").mkdir()
    run("chmod", "-R", "a-w", site / "shakeway", home, cwd=tmp_path)
    obeying = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    env = {"PATH": os.environ["PATH"], "HOME": str(home)}
    before = set((site / "shakeway").rglob("*"))
    run(*obeying, shakeway, "run", "new/study.yaml", "--target", "medians", cwd=tmp_path, env=env)
    run("chmod", "-R", "u+w", site / "shakeway", home, cwd=tmp_path)
    assert (tmp_path / "results/my_study/medians.nc").exists()
    assert set((site / "shakeway").rglob("*")) == before
    assert not list(home.iterdir())
