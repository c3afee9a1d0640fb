"""Show that rotorlab works outside the checkout, installed from a wheel and from a git URL.

The first installation gets its dependencies from the metadata alone. The second is made
read-only. The URL serves the last commit, not the working tree.
"""

import json
import os
import shutil
import stat
import subprocess
import sys
import tempfile
from pathlib import Path

from environment import FOLDER, PYTHON, ROOT


def run(*command: object, folder: Path, env: dict[str, str] | None = None) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=folder, env=env, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(words)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def check_demo(label: str, output: str, folder: Path) -> None:
    zones = [machine["analysis"]["zone"] for machine in json.loads(output)["machines"]]
    if zones[:2] != ["A", "D"] or not (folder / "rotorlab-demo/report.html").is_file():
        sys.exit(f"{label}: the demo gave zones {zones}, or no report.")
    print(f"{label}: the demo works", flush=True)


def set_writable(folder: Path, writable: bool) -> None:
    for path in (folder, *folder.rglob("*")):
        mode = path.stat().st_mode
        path.chmod(mode | stat.S_IWUSR if writable else mode & ~0o222)


def main(work: Path) -> None:
    python = work / "venv" / PYTHON.relative_to(FOLDER)
    pip = (python, "-m", "pip", "--quiet", "--disable-pip-version-check")
    source, first, second = work / "source", work / "first", work / "second"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "*.egg-info"))
    first.mkdir()
    second.mkdir()
    run(sys.executable, "-m", "venv", work / "venv", folder=work)
    run(*pip, "wheel", "--no-deps", "--wheel-dir", work, source, folder=work)
    run(*pip, "install", "--no-compile", next(work.glob("rotorlab-*.whl")), folder=work)
    demo = (python.with_name("rotorlab"), "demo", "--json")
    check_demo("From a wheel", run(*demo, folder=first), first)

    package = next((work / "venv").rglob("site-packages/rotorlab"))
    run(*pip, "uninstall", "--yes", "rotorlab", folder=work)
    shutil.rmtree(package, ignore_errors=True)
    run(*pip, "install", f"git+{ROOT.as_uri()}", folder=work)
    # Root may write anywhere, unless it gives up that capability.
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    restrain = ("setpriv", "--bounding-set=-dac_override") if is_root else ()
    env = os.environ | {"HOME": str(second), "XDG_CACHE_HOME": str(second / "cache")}
    set_writable(package, False)
    try:
        output = run(*restrain, *demo, folder=second, env=env)
    finally:
        set_writable(package, True)
    if os.name != "nt" and list(package.rglob("*.nbi")):
        sys.exit("The installation was written to, so it was not read-only.")
    check_demo("From a git URL, read-only", output, second)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
