"""Real exports against NumPy's reader, which is told their layout."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from rotorlab.io.text import read_text


@pytest.mark.parametrize(
    ("path", "separator", "skipped", "places"),
    [
        ("exports/adxl345_counts_no_time.csv", ",", 0, range(3)),
        ("exports/femto_comma.csv", ",", 0, range(6)),
        ("exports/gcdc_x2.CSV", ",", 9, range(4)),
        ("exports/hhmmssmmm_pc_fan.csv", ",", 1, range(4)),
        ("exports/labview_3ch.lvm", "\t", 22, range(1, 4)),
        ("exports/phyphox_semicolon_android.csv", ";", 1, range(4)),
        ("exports/physics_toolbox_multi.csv", ",", 2, range(10)),
        ("exports/picoquake_car.csv", ",", 6, range(7)),
        ("exports/picoscope_french_decimal_comma.csv", ";", 3, range(3)),
        ("exports/rigol_ds1054z.csv", ",", 2, range(5)),
        ("exports/sensor_logger_a.csv", ",", 1, range(5)),
        ("exports/teensy_micros_shaker.csv", ",", 0, range(2)),
        ("exports/tektronix_tbs1072b.CSV", ",", 0, range(3, 5)),
        ("exports/witmotion_python_log.csv", ",", 1, range(11)),
        ("labelled/adi_spectraquest/1200_GoB_GS_BaLo_WA_00lb.Wfm.csv", ";", 0, range(4)),
        ("labelled/ims/2004.02.12.10.32.39", "\t", 0, range(4)),
        ("tacho/balancing_prism/weight_102.derived.csv", ",", 1, range(2)),
        ("tacho/lathe/test_001_000.csv", ",", 10, range(3)),
    ],
)
def test_every_number_is_read(recordings, path, separator, skipped, places):
    lines = (recordings / path).read_text("latin-1").splitlines()[skipped:]
    lines = [line for line in lines if not line.startswith(";")]
    if separator == ";":
        lines = [line.replace(",", ".") for line in lines]
    expected = np.loadtxt(lines, delimiter=separator, usecols=places)
    with (recordings / path).open("rb") as stream:
        table = read_text(stream, path)
    assert_allclose([column.values for column in table.columns], expected.T, rtol=3e-16)
    assert not table.warnings
