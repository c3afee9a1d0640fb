"""200 CSVs of about 10 s of three channels at 25.6 kHz, as whole processes beside a plain
script."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest

from bench.measure import RATE, ROTORLAB, best_seconds, process, write_recording

FILES = 200


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plant")
    sources = [
        write_recording(folder / "source", 11 * RATE, seed).read_bytes() for seed in range(4)
    ]
    (folder / "source").unlink()
    for index, share in enumerate(np.random.default_rng(0).uniform(0.88, 0.94, FILES)):
        text = sources[index % 4]
        (folder / f"{index:04}.csv").write_bytes(
            text[: text.index(b"\n", int(share * len(text))) + 1]
        )
    yield folder
    shutil.rmtree(folder)


def batch(folder, out, jobs):
    return ROTORLAB, "batch", folder, "--out", out, "--class", "I", "--jobs", jobs


def test_beside_a_plain_script(folder, tmp_path, figure):
    script = process(
        sys.executable, Path(__file__).with_name("baseline_script.py"), folder, tmp_path / "0.csv"
    )
    ours = [process(*batch(folder, tmp_path / f"{jobs}.csv", jobs)) for jobs in (1, 2)]
    plain, *times = best_seconds(script, *ours, rounds=3)
    for name in "012":
        assert pd.read_csv(tmp_path / f"{name}.csv").velocity_rms_mm_s.tolist() == pytest.approx(
            [3] * 3 * FILES, rel=0.03
        )
    figure(f"the script: {plain:.1f} s, {1e3 * plain / FILES:.0f} ms a file")
    for jobs, seconds in enumerate(times, 1):
        figure(
            f"--jobs {jobs}: {seconds:.2f} s, {1e3 * seconds / FILES:.1f} ms a file: "
            f"{plain / seconds:.1f} times as fast"
        )


def test_memory_against_the_number_of_files(folder, tmp_path, figure):
    many = tmp_path / "many"
    many.mkdir()
    for index in range(10 * FILES):
        os.link(folder / f"{index % FILES:04}.csv", many / f"{index:04}.csv")
    for count, files in ((FILES, folder), (10 * FILES, many)):
        begun, peak = time.perf_counter(), 0
        run = psutil.Popen(
            list(map(str, batch(files, tmp_path / "out.csv", 1))), stdout=subprocess.DEVNULL
        )
        while run.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(one.memory_info().rss for one in (run, *run.children())))
            time.sleep(0.1)
        each = 1e3 * (time.perf_counter() - begun) / count
        assert len(pd.read_csv(tmp_path / "out.csv")) == 3 * count
        figure(f"{count} files: {peak / 1e6:.0f} MB in all processes, {each:.1f} ms a file")
    shutil.rmtree(many)
