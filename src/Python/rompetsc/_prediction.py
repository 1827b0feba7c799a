"""The results of Model.predict."""
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._names import unknown

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False, repr=False)
class Prediction:
    """What a model gives for one sample or many. ``prediction["wall.T"]`` is a column's history, with time as its last axis.

    The arrays' first axes are those of the parameters. If all of these were numbers, there are none, and a quantity is a
    number. All results of a sample that failed are NaN.

    Attributes:
        times: Zero, and then the end of each step, in seconds.
        columns: The names of the histories that were kept.
        probes: All those histories, as [sample, column, time].
        parameters: The value that each parameter had.
        quantities: The extreme of each quantity of interest over the run.
        quantity_times: When that was first reached.
        quantity_errors: Its estimated error, in its own unit; NaN if the model has no such estimate.
        estimated_error: The estimated relative error against the full solve, to compare with the model's tolerance.
        status: "ok" or "extrapolated"; or for a failure "out_of_range", "impossible" or "not_converged".
        failed: Whether the status is one of failure.
        message: The cause of a failure, or any warnings, or "".
    """

    times: Floats
    columns: tuple[str, ...]
    probes: Floats
    parameters: dict[str, Floats]
    quantities: dict[str, Floats]
    quantity_times: dict[str, Floats]
    quantity_errors: dict[str, Floats]
    estimated_error: Floats
    status: NDArray[np.str_]
    failed: NDArray[np.bool_]
    message: NDArray[np.object_]

    def __getitem__(self, column: str) -> Floats:
        if column not in self.columns:
            raise KeyError(unknown("column", column, self.columns))
        return self.probes[..., self.columns.index(column), :]

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __repr__(self) -> str:
        return (f"<Prediction of {np.size(self.failed)} sample(s), {np.count_nonzero(self.failed)} failed; "
                f"{len(self.columns)} columns at {len(self.times)} times; quantities {list(self.quantities)}>")
