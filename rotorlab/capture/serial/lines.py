"""Lines to samples, telling a damaged sample from noise and from a message."""

import re
from statistics import fmean

from rotorlab.capture.serial.fields import LineSplitter, decimals, parse_fields
from rotorlab.capture.serial.layout import Layout
from rotorlab.capture.serial.samples import Sample

_UP_TO_JUNK = re.compile(r"(.*)[^\t -~]", re.S)
_NUMERIC_RUN = re.compile(r"[-+\d.,;:= \t]+", re.ASCII)
_WORD = re.compile(r"[A-Za-z]{3}")
_FORMAT_CHANGED_AFTER = 4


class _Column:
    """How a column prints its numbers, by which a line that lost a character gives itself away."""

    def __init__(self, numbers: list[str]) -> None:
        places = [decimals(number) for number in numbers]
        usual = max(set(places), key=places.count)
        alike = [number for number in numbers if decimals(number) == usual]
        # Only a fixed format keeps trailing zeros; "0.5" may be followed by "0.25".
        padded = usual > 1 and any(number.endswith("0") for number in alike)
        self._places = usual if padded and len(alike) > 0.8 * len(numbers) else None
        self._pointed = usual >= 0
        self.peak = max(abs(float(number)) for number in alike)
        self._refused = 0

    def accepts(self, number: str, value: float) -> bool:
        if self._places is not None:
            sound = decimals(number) == self._places
        else:
            sound = not self._pointed or "." in number or abs(value) <= 5 * self.peak
        self._refused = 0 if sound else self._refused + 1
        if self._refused > _FORMAT_CHANGED_AFTER:
            self._places, self._pointed = None, False
        if sound and abs(value) > self.peak:
            self.peak = abs(value)
        return sound


class LineDecoder:
    def __init__(self, layout: Layout) -> None:
        self.tracks = layout.tracks()
        self.bad_frames = 0
        self._layout = layout
        self._labels = layout.rows[0].labels
        self._columns = [
            _Column([row.numbers[i] for row in layout.rows]) for i in range(len(self._labels))
        ]
        self._usual_digits = fmean(_digits("".join(row.numbers)) for row in layout.rows)
        self._splitter = LineSplitter()
        self._damaged_digits = 0
        self._started = False

    def feed(self, data: bytes, arrived: float) -> list[Sample]:
        samples = []
        for line in self._splitter.feed(data):
            values = self._values(line)
            if values is None:
                if line == self._layout.header or line.startswith("# "):
                    continue
                values, damaged = self._rescued(line)
                if self._started:  # a board's banner is no fault
                    self.bad_frames += 1
                    self._damaged_digits += self._sample_digits(damaged)
                if values is None:
                    continue
            # By digits, as damage may join two lines or cut one in two.
            lost = self._damaged_digits and max(1, round(self._damaged_digits / self._usual_digits))
            stamp = 0.0 if self._layout.stamp is None else values.pop(self._layout.stamp)
            samples.append(Sample(values, arrived, lost, stamp))
            self._damaged_digits, self._started = 0, True
        return samples

    def _values(self, line: str) -> list[float] | None:
        fields = parse_fields(line)
        if fields is None or fields.labels != self._labels:
            return None
        values = list(map(float, fields.numbers))
        return values if all(map(_Column.accepts, self._columns, fields.numbers, values)) else None

    def _rescued(self, line: str) -> tuple[list[float] | None, str]:
        """The values of a sound line behind binary junk, if any, and the text that is left."""
        junk = _UP_TO_JUNK.match(line)
        if junk is None or re.fullmatch(r"[-+\d.]+[^\t -~]*", junk[1]):
            return None, line  # the junk may stand inside the first number
        tail = line[junk.end() :]
        start = re.search(re.escape(self._labels[0]) or r"[-+]?\d", tail)
        first = self._columns[0]
        peak = first.peak
        values = self._values(tail[start.start() :]) if start else None
        if values is None or (self._layout.stamp != 0 and abs(values[0]) > 3 * peak):
            first.peak = peak
            return None, line
        return values, junk[0]

    def _sample_digits(self, text: str) -> int:
        """How many digits of samples the text holds: none if it is noise or a message."""
        for label in filter(None, self._labels):
            text = text.replace(label, "")
        if _NUMERIC_RUN.fullmatch(text):
            return _digits(text)
        text = re.sub(r"(?i)\b(nan|inf|ovf)\b", "0.00", text)
        if _WORD.search(text) and not _UP_TO_JUNK.match(text) and not re.match(r"-?\d\S*\d", text):
            return 0
        if 2 * _digits(text) > len(text):
            return _digits(text)
        digits = sum(_digits(run) for run in _NUMERIC_RUN.findall(text) if len(run) >= 4)
        return digits if digits >= 0.4 * self._usual_digits else 0


def _digits(text: str) -> int:
    return sum(map(str.isdigit, text))
