"""Every real recording against its manifest."""

import json
import re

import pytest

from rotorlab.errors import ReadError
from rotorlab.io.reader import read


def test_every_file_is_read_as_the_manifest_says(recordings):
    for entry in json.loads((recordings / "manifest.json").read_text("utf-8")):
        path = recordings / entry["path"]
        if "NOT_WAVEFORM" in path.name:
            with pytest.raises(ReadError, match="spectrum"):
                read(path)
            continue
        recording = read(path)
        if entry["rate_revealed_by_file"] is True:
            assert recording.rate_hz == pytest.approx(entry["sampling_rate_hz"], rel=0.02), path
        elif entry["rate_revealed_by_file"] is False:
            assert recording.rate_hz is None, path
        if path.suffix in (".mat", ".tdms", ".uff", ".lvm"):
            assert recording.samples == entry["n_samples"], path
            # The manifest lists single values too.
            signals = [name for name in entry["channels"] if not re.search("RPM$|^i$", name)]
            assert sorted(one.name for one in recording.channels) == sorted(signals), path
            if any(name.endswith("RPM") for name in entry["channels"]):
                assert recording.rpm == pytest.approx(entry["shaft_rpm"], rel=0.01), path
