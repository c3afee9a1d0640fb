"""What the decoders yield."""

from dataclasses import dataclass

import numpy as np

from rotorlab.capture.source import Block


@dataclass(slots=True)
class Sample:
    """`lost` samples are missing just before this one. `arrived` is on the host's clock."""

    values: list[float]
    arrived: float
    lost: int = 0
    stamp: float = 0.0


def as_blocks(samples: list[Sample]) -> list[Block]:
    if not samples:
        return []
    frames = np.array([sample.values for sample in samples])
    starts = [i for i, sample in enumerate(samples) if sample.lost or i == 0]
    return [
        Block(frames[start:end], samples[start].lost)
        for start, end in zip(starts, [*starts[1:], len(samples)], strict=True)
    ]
