"""Make .venv, with the pinned dependencies and this checkout. It needs only Python itself."""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def run(line: str, check: bool = True) -> bool:
    return not subprocess.run([PYTHON, "-m", *line.split()], cwd=ROOT, check=check).returncode


def main() -> None:
    if not (3, 11) <= sys.version_info[:2] <= (3, 13):
        sys.exit("klrbench needs Python 3.11 to 3.13. With make, name one: make PYTHON=python3.12")
    if not PYTHON.exists():
        venv.create(HOME, symlinks=os.name != "nt", with_pip=True)
    # Earlier releases installed xgboost-cpu, which shares its files with xgboost.
    if any(HOME.glob("lib/*/site-packages/xgboost_cpu-*.dist-info")):
        run("pip uninstall --quiet --yes xgboost-cpu")
    # The list is complete, less a large library that XGBoost needs only for several GPUs.
    pinned = "install --quiet --no-deps -r requirements.txt"
    # uv is several times faster; pip serves where uv cannot.
    has_uv = run("pip install --quiet --constraint requirements.txt uv", check=False)
    if not (has_uv and run(f"uv pip {pinned} --compile-bytecode", check=False)):
        run(f"pip {pinned}")
    run("pip install --quiet --no-deps --no-build-isolation --editable .")
    run("scripts.compile")
    (HOME / "installed").touch()


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as error:
        sys.exit(f"Installing failed at: python {' '.join(error.cmd[1:])}")
