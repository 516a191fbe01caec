"""Installs the wheel on each Python from 3.11 that the machine has, and runs khak there."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OLDEST = 11  # minor version
# Where pyenv and uv keep the Pythons that they install.
MANAGED = (".pyenv/versions/*/bin", ".local/share/uv/python/*/bin")


def interpreters():
    """One working interpreter for each minor version."""
    folders = [*map(Path, os.get_exec_path()), *(p for m in MANAGED for p in Path.home().glob(m))]
    found = {sys.version_info.minor: Path(sys.executable)}
    for path in (path for folder in folders for path in sorted(folder.glob("python3.*"))):
        name = re.fullmatch(r"python3\.(\d+)(\.exe)?", path.name)
        if not name or (minor := int(name[1])) < OLDEST or minor in found:
            continue
        # A version manager's stand-in fails where that version is not selected.
        probe = subprocess.run([path, "-c", "import ensurepip"], capture_output=True, check=False)
        if probe.returncode == 0:
            found[minor] = path
    return dict(sorted(found.items()))


def main():
    with tempfile.TemporaryDirectory() as folder:

        def run(*command):
            subprocess.run(command, cwd=folder, check=True)

        run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", ROOT)
        (wheel,) = Path(folder).glob("khak-*.whl")
        for minor, python in interpreters().items():
            print(f"Python 3.{minor}", flush=True)
            environment = Path(folder, f"env-{minor}")
            scripts = environment / ("Scripts" if os.name == "nt" else "bin")
            run(python, "-m", "venv", environment)
            run(scripts / "pip", "install", "--quiet", wheel)
            run(scripts / "khak", "validate")
            run(scripts / "khak", "demo", f"demo-{minor}")


if __name__ == "__main__":
    main()
