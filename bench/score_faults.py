"""Score the findings on labelled recordings: python -m bench.score_faults [FOLDER]

Each file gets one set of defaults, and only its unit, rate, nominal speed and bearing. The first
finding counts. The labels are those of the recordings' makers.
"""

import json
import sys
from collections import Counter, defaultdict
from pathlib import Path

import rotorlab as rl

RECORDINGS = Path(__file__).resolve().parents[2] / "shared/recordings"
FAULTS = {
    "outer race": "bearing_outer",
    "inner race": "bearing_inner",
    "ball": "bearing_ball",
    "unbalance": "unbalance",
    "angular misalignment": "misalignment",
    "bent shaft": "bent shaft",
}
OUTCOMES = ("right", "wrong", "unspecified", "silent")
ER_12K = (3.048, 4.95, 1.992, 0.381)


def findings_of(folder, entry):
    is_adi, orders = "adi_" in entry["path"], entry.get("bearing_fault_orders")
    reading = {"sensitivity": "20mV/g"} if is_adi else {"unit": "g"}
    recording = rl.read(folder / entry["path"], rate_hz=entry["sampling_rate_hz"], **reading)
    if is_adi:
        bearing = rl.bearing(orders=ER_12K)
    elif "FTF" in orders:
        bearing = rl.bearing(orders=[orders[key] for key in ("BPFO", "BPFI", "BSF", "FTF")])
    else:
        bearing = rl.bearing("ZA-2115")
    options = {"rpm": entry["shaft_rpm"], "machine_class": "I" if is_adi else None}
    return rl.analyse(recording, parts=rl.Parts(bearing=bearing), **options).findings


def scored(folder):
    """The set, the file, its true fault or None, the outcome and the findings, for each file."""
    for entry in json.loads((folder / "manifest.json").read_text("utf-8")):
        if not entry["path"].startswith("labelled/"):
            continue
        truth = next((f for words, f in FAULTS.items() if entry["label"].startswith(words)), None)
        findings = findings_of(folder, entry)
        first = findings[0].fault if findings else None
        outcome = "right" if first == truth else "silent" if first is None else "wrong"
        if first == "bearing_unspecified" and str(truth).startswith("bearing"):
            outcome = "unspecified"
        _, source, name = entry["path"].split("/")
        kind = "healthy" if truth is None else truth.partition("_")[0]
        yield f"{source}, {kind}", name, truth, outcome, findings


def main(folder):
    counts = defaultdict(Counter)
    for group, name, _, outcome, findings in scored(folder):
        counts[group][outcome] += 1
        found = ", ".join(f"{one.fault} {one.confidence:.2f} {one.channel}" for one in findings)
        print(f"{name:36} {outcome:12} {found}")
    print("\n| Set | Files | Right | Wrong | Unspecified | Silent |\n|---|---|---|---|---|---|")
    for group, count in sorted(counts.items()):
        print(f"| {group} | {count.total()} |", *(f"{count[one]} |" for one in OUTCOMES))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else RECORDINGS)
