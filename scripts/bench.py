"""Run all of bench/, and print the figures of docs/performance.md.

It takes about twenty minutes and 5 GB of disk, and installs the peers into .venv-peers.
Arguments go to pytest: python3 scripts/bench.py -k batch
"""

import subprocess
import sys

from environment import ROOT, prepare


def main() -> int:
    python = str(prepare("dev,formats,cluster"))
    failed = subprocess.call([python, "-m", "pytest", "-q", "bench", *sys.argv[1:]], cwd=ROOT)
    if not sys.argv[1:] and (ROOT.parent / "shared/recordings").is_dir():
        failed |= subprocess.call([python, "-m", "bench.score_faults"], cwd=ROOT)
    if not sys.argv[1:]:
        failed |= subprocess.call([python, "-m", "bench.score_simulated_faults", "504"], cwd=ROOT)
    return failed


if __name__ == "__main__":
    sys.exit(main())
