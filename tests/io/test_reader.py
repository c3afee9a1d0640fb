import json

import numpy as np
import pytest

from rotorlab.errors import OptionError, ReadError
from rotorlab.io.options import ReadOptions
from rotorlab.io.reader import read


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "does not exist"),
        (b"", "empty"),
        (bytes(range(256)), "binary"),
        (bytes(99), "binary"),
    ],
)
def test_bad_files_name_their_cause(tmp_path, content, cause):
    path = tmp_path / "a.csv"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(ReadError, match=rf"a\.csv.*{cause}"):
        read(path)


def test_folder(tmp_path):
    with pytest.raises(ReadError, match="is a folder"):
        read(tmp_path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_text_from_file_to_recording(tmp_path, encoding):
    path = tmp_path / "a.wav"
    rows = "".join(f"{2 * i},{i % 3}\n" for i in range(40))
    path.write_text(f"# simulated: yes\nWaktu (ms),Percepatan (mm/s²)\n{rows}", encoding)
    recording = read(path)
    assert (recording.rate_hz, recording.simulated) == (500, True)
    np.testing.assert_allclose(recording.channels[0].values[:3], [0, 1e-3, 2e-3])


@pytest.mark.parametrize(
    ("options", "flag"),
    [
        ({"rate_hz": 0}, "--rate"),
        ({"unit": "furlong"}, "--unit"),
        ({"sensitivity": "20"}, "--sensitivity"),
        ({"unit": "mm/s", "sensitivity": "20mV/g"}, "--sensitivity"),
        ({"time_unit": "fortnight"}, "--time-unit"),
        ({"start_s": -1}, "--start"),
        ({"start_s": 2, "end_s": 1}, "--end"),
    ],
)
def test_bad_options_name_their_flag(options, flag):
    with pytest.raises(OptionError, match=flag):
        ReadOptions(**options)


def test_real_files_match_their_manifest(recordings):
    for entry in json.loads((recordings / "manifest.json").read_text()):
        path = recordings / entry["path"]
        if path.suffix.lower() in (".mat", ".uff", ".tdms", ".ide", ".zip"):
            continue
        if "NOT_WAVEFORM" in path.name:
            with pytest.raises(ReadError, match="not a waveform"):
                read(path)
            continue
        recording = read(path)
        rate_hz = pytest.approx(entry["sampling_rate_hz"], rel=0.02)
        assert recording.rate_hz == (rate_hz if entry["rate_revealed_by_file"] else None), path.name
        assert recording.samples == pytest.approx(entry["n_samples"], rel=0.02), path.name
        vibration = [channel for channel in recording.channels if channel.may_be_vibration]
        if entry["units_revealed_by_file"] is False:
            assert all(channel.unit in (None, "FS") for channel in vibration), path.name
        elif entry["units_revealed_by_file"] is True:
            assert all(channel.unit for channel in vibration), path.name
        else:
            assert not vibration, path.name


def test_a_first_sample_of_whole_numbers_is_not_a_heading(tmp_path):
    path = tmp_path / "scope.csv"
    rows = "".join(f"{i / 1000:g},{1 + 0.5 * np.sin(i):g}\n" for i in range(50))
    path.write_text("Vertical Units,V,V\nTime (s),CH1\n" + rows)
    recording = read(path)
    assert (recording.samples, recording.rate_hz) == (50, 1000)
    assert (recording.channels[0].name, recording.channels[0].unit) == ("CH1", "V")
