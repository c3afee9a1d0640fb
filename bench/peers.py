"""Peers run as black boxes, in a virtual environment of their own."""

import json
import os
import subprocess
import sys
from pathlib import Path

FOLDER = Path(os.environ.get("ROTORLAB_PEERS", Path(__file__).parents[1] / ".venv-peers"))
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PACKAGES = (
    "ross-rotordynamics==2.3.0",
    "plotly<7",
    "rota-order==0.3.0",
    "openconmo==0.0.6",
    "pandas<3",
)


def run_peer(program, *arguments):
    """Run Python source there, and return the JSON on the last line that it prints."""
    if not (FOLDER / "ready").exists():
        subprocess.run([sys.executable, "-m", "venv", FOLDER], check=True)
        subprocess.run([PYTHON, "-m", "pip", "install", "--quiet", *PACKAGES], check=True)
        (FOLDER / "ready").touch()
    command = [PYTHON, "-P", "-c", program, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])
