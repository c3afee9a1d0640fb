"""The calibration that Digiducer and Modal Shop sensors carry in their name and in their WAVs."""

import re
from dataclasses import dataclass

from rotorlab.io.wav_description import Track
from rotorlab.notices import Notice

_FULL_SCALE_COUNTS = 2**23
_NOMINAL_COUNTS = (33000, 65000)
_MODEL = re.compile(r"\w{0,2}(333D|485B|633A|SDC0)\w{0,2}")
_ACCELEROMETERS = ("333D", "633A")
# Only a whole code, up to its date: Windows' MME cuts device names in the middle of it.
_CODE = re.compile(r"(?<!\d)(?:(1)(\d{6})(\d{5})(\d{5})|([23])(\d{6})(\d{7})(\d{7}))(\d{6})(?!\d)")


@dataclass(frozen=True)
class SensorCode:
    """`counts` of channels A and B for each m/s2, or for each volt. `serial` is None if nominal."""

    model: str
    serial: str | None
    date: str | None
    counts: tuple[float, float]
    gives_volts: bool

    @property
    def origin(self) -> str:
        if self.serial is None:
            return f"the nominal sensitivity of a {self.model}"
        return f"the calibration of {self.model} no. {self.serial}, dated {self.date}"

    def track(self, index: int) -> Track:
        """Channel A (0) or B (1) of samples that are fractions of full scale."""
        per_unit = self.counts[index] / _FULL_SCALE_COUNTS
        name = "AB"[index]
        if self.gives_volts:
            limits = (-1 / per_unit, 1 / per_unit)
            return Track(name, "V", scale=1 / per_unit, full_scale=limits, origin=self.origin)
        sensitivity = f"{per_unit:.9g}FS/m/s2"
        return Track(name, "FS", None, 1.0, sensitivity, (-1.0, 1.0), self.origin)

    def notices(self) -> list[Notice]:
        message = (
            f"The {self.model} gave no whole calibration code, so nominal values were used. Real "
            "sensors can be over 10 % off. On Windows, choose the device with the longest name."
        )
        return [] if self.serial else [Notice("nominal_calibration", message)]


def find_sensor_code(text: str) -> SensorCode | None:
    """From a device's name or a CAL1 chunk. None if it is not such a sensor, or gives no scale."""
    model = _MODEL.search(text)
    if model is None:
        return None
    if code := _CODE.search(text, model.end()):
        version, serial, first, second, date = (part for part in code.groups() if part)
        factor = 20 if version == "3" else 1  # version 3 counts for each 50 mV
        counts = (factor * int(first), factor * int(second))
        if min(counts) > 0:
            day = f"20{date[:2]}-{date[2:4]}-{date[4:]}"
            return SensorCode(model[0], serial, day, counts, version != "1")
    is_cut_voltage_code = re.match(r"\s+[23]\d{6}", text[model.end() :])
    if model[1] in _ACCELEROMETERS and not is_cut_voltage_code:
        return SensorCode(model[0], None, None, _NOMINAL_COUNTS, False)
    return None
