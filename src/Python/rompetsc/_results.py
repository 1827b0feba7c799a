"""The memory that rompetsc_predict reads and fills. Its parts become arrays only when they are asked for."""
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# The parts of Results.values, in the order of the struct rompetsc_batch. Each is [sample, name] or [sample].
PARAMETERS, QUANTITIES, QUANTITY_TIMES, QUANTITY_ERRORS, ESTIMATED_ERRORS, STATUSES, END = range(7)


class Layout(NamedTuple):
    """What there is for each sample."""

    parameters: tuple[str, ...]
    quantities: tuple[str, ...]
    columns: tuple[str, ...]
    times: Floats

    def doubles_before(self, part: int) -> int:
        return sum([len(self.parameters), *[len(self.quantities)] * 3, 1, 1][:part])


class Results:
    """The histories have a buffer of their own, so that a caller who keeps only a quantity does not keep them too.

    The list of messages is empty if no sample has one.
    """

    def __init__(self, layout: Layout, samples: tuple[int, ...], values: Any, histories: Any, messages: list[str]) -> None:
        self.layout, self.samples, self.values, self.histories, self.messages = layout, samples, values, histories, messages

    @staticmethod
    def allocate(layout: Layout, samples: tuple[int, ...]) -> "Results":
        sizes = layout.doubles_before(END), len(layout.columns) * len(layout.times)
        values, histories = (np.empty(math.prod(samples) * size) for size in sizes)
        return Results(layout, samples, values, histories, [])

    def part(self, part: int, *shape: int) -> NDArray[Any]:
        offset = 8 * math.prod(self.samples) * self.layout.doubles_before(part)
        return np.ndarray(self.samples + shape, np.int32 if part == STATUSES else np.float64, self.values, offset)

    def probes(self) -> Floats:
        return np.ndarray((*self.samples, len(self.layout.columns), len(self.layout.times)), np.float64, self.histories)
