"""The results of Model.predict, and of solve."""
from collections.abc import Iterator
from typing import Optional

import numpy as np
from numpy.typing import NDArray

from ._names import unknown
from ._results import ESTIMATED_ERRORS, PARAMETERS, QUANTITIES, QUANTITY_ERRORS, QUANTITY_TIMES, STATUSES, Floats, Results

# In the order of the ROMPETSC_SAMPLE_ codes.
_STATUS_NAMES = np.array(["ok", "extrapolated", "out_of_range", "impossible", "not_converged"])
_FAILED = np.array([False, False, True, True, True])


class Prediction:
    """What a model gives for one sample or many. ``prediction["wall.T"]`` is a column's history, with time as its last axis.

    The arrays' first axes are those of the parameters. If all of these were numbers, there are none, and a quantity is a
    number. All results of a sample that failed are NaN.
    """

    _status: Optional[NDArray[np.str_]] = None
    _failed: Optional[NDArray[np.bool_]] = None
    _message: Optional[NDArray[np.object_]] = None

    def __init__(self, results: Results) -> None:
        self._results = results

    @property
    def times(self) -> Floats:
        """The times of the histories, from zero, in seconds."""
        return self._results.layout.times

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the histories that were kept."""
        return self._results.layout.columns

    @property
    def probes(self) -> Floats:
        """All those histories, as [sample, column, time]."""
        return self._results.probes()

    @property
    def parameters(self) -> dict[str, Floats]:
        """The value that each parameter had."""
        return self._by_name(PARAMETERS, self._results.layout.parameters)

    @property
    def quantities(self) -> dict[str, Floats]:
        """The extreme of each quantity of interest over the run."""
        return self._by_name(QUANTITIES, self._results.layout.quantities)

    @property
    def quantity_times(self) -> dict[str, Floats]:
        """When each extreme was first reached."""
        return self._by_name(QUANTITY_TIMES, self._results.layout.quantities)

    @property
    def quantity_errors(self) -> dict[str, Floats]:
        """Each quantity's estimated error, in its own unit; NaN if the model has no such estimate."""
        return self._by_name(QUANTITY_ERRORS, self._results.layout.quantities)

    @property
    def estimated_error(self) -> Floats:
        """The estimated relative error against the full solve, to compare with the model's tolerance."""
        return self._results.part(ESTIMATED_ERRORS)[()]

    @property
    def status(self) -> NDArray[np.str_]:
        """One of "ok" and "extrapolated"; or for a failure "out_of_range", "impossible" or "not_converged"."""
        if self._status is None:
            self._status = _STATUS_NAMES[self._results.part(STATUSES)]
        return self._status

    @property
    def failed(self) -> NDArray[np.bool_]:
        """Whether the status is one of failure."""
        if self._failed is None:
            self._failed = _FAILED[self._results.part(STATUSES)]
        return self._failed

    @property
    def message(self) -> NDArray[np.object_]:
        """The cause of a failure, or any warnings, or an empty string."""
        if self._message is None:
            messages = self._results.messages or [""] * np.size(self.failed)
            self._message = np.array(messages, dtype=object).reshape(self._results.samples)[()]
        return self._message

    def __getitem__(self, column: str) -> Floats:
        if column not in self.columns:
            raise KeyError(unknown("column", column, self.columns))
        return self.probes[..., self.columns.index(column), :]

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __repr__(self) -> str:
        return (f"<Prediction of {np.size(self.failed)} sample(s), {np.count_nonzero(self.failed)} failed; "
                f"{len(self.columns)} columns at {len(self.times)} times; quantities {list(self._results.layout.quantities)}>")

    def _by_name(self, part: int, names: tuple[str, ...]) -> dict[str, Floats]:
        table = self._results.part(part, len(names))
        return {name: table[..., index][()] for index, name in enumerate(names)}
