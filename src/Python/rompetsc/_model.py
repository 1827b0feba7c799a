"""A trained model, and the checks of what it is asked."""
import operator
import os
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._names import unknown
from ._native import NativeModel
from ._prediction import Floats, Prediction
from ._run import Run

# In the order of the ROMPETSC_SAMPLE_ codes.
_STATUSES = np.array(["ok", "extrapolated", "out_of_range", "impossible", "not_converged"])
_FAILED = np.array([False, False, True, True, True])


class ConvergenceError(RuntimeError):
    """The reduced equations have no solution at some step."""


@dataclass(frozen=True)
class Parameter:
    """An input of a model.

    Attributes:
        value: What a prediction takes unless it is given another.
        low: The least value that the model was trained for.
        high: The greatest. It equals `low` if the parameter was fixed.
        log_scale: Whether the range was covered evenly in the logarithm.
    """

    value: float
    low: float
    high: float
    log_scale: bool


class Model:
    """A trained reduced model, from `load`. Threads may share one. A pickle holds the whole file.

    Attributes:
        parameters: By name, in the order of the case file.
        columns: The names of the probes' histories, such as "wall.T".
        quantities: The names of the quantities of interest.
        times: Zero, and then the end of each step, in seconds.
        tolerance: The relative error that the training aimed for.
        reached_tolerance: False if the training fell short of it.
    """

    _native: NativeModel

    def __init__(self, path: Union[str, "os.PathLike[str]"]) -> None:
        # Pickles and forked processes need the file, which may be gone by then.
        self._content = Path(path).read_bytes()
        self._adopt(NativeModel(os.fspath(path)))

    def predict(
        self,
        parameters: Optional[Mapping[str, ArrayLike]] = None,
        /,
        *,
        columns: Optional[Iterable[str]] = None,
        extrapolate: bool = False,
        threads: Optional[int] = None,
        **values: ArrayLike,
    ) -> Prediction:
        """Runs the model at numbers, or at arrays that broadcast to one shape. Other parameters keep their own values.

        In a batch, a sample that fails gives NaN, a status and a RuntimeWarning. With numbers alone, it raises an exception.

        Args:
            parameters: Values by name, as an alternative to keywords.
            columns: The histories to keep; by default all. An empty list keeps none, which saves memory.
            extrapolate: Allows values outside the trained ranges, where nothing has checked the error estimates.
            threads: Uses at most this many; by default one for each core.
            values: Values by name, such as ``k=2e-20``.

        Raises:
            ValueError: A name is unknown, the shapes do not fit, or a single sample is impossible or out of range.
            TypeError: A value is not a real number.
            ConvergenceError: A single sample did not converge.
        """
        if parameters is not None:
            values = _merged(parameters, values)
        if threads is not None and operator.index(threads) < 1:
            raise ValueError(f"threads must be at least 1, not {threads}.")
        table = self._table(values)
        kept = self.columns if columns is None else (columns,) if isinstance(columns, str) else tuple(columns)
        if self._native.process != os.getpid():
            self._native = _load_content(self._content)

        run = Run(self._native, table, None if columns is None else self._indices(kept))
        messages = run.predict(bool(extrapolate), min(threads or 0, 2**31 - 1))
        prediction = Prediction(
            times=self.times, columns=kept, probes=run.probes, parameters=_by_name(self.parameters, table),
            quantities=_by_name(self.quantities, run.quantities), quantity_times=_by_name(self.quantities, run.quantity_times),
            quantity_errors=_by_name(self.quantities, run.quantity_errors), estimated_error=run.estimated_errors[()],
            status=_STATUSES[run.statuses], failed=_FAILED[run.statuses],
            message=np.array(messages, dtype=object).reshape(run.statuses.shape)[()])
        _report_failures(prediction)
        return prediction

    def __getstate__(self) -> bytes:
        return self._content

    def __setstate__(self, content: bytes) -> None:
        self._content = content
        self._adopt(_load_content(content))

    def __repr__(self) -> str:
        return f"<Model of {list(self.parameters)}; {len(self.columns)} columns; quantities {list(self.quantities)}>"

    def _adopt(self, native: NativeModel) -> None:
        about = native.description
        self._native = native
        self.parameters: Mapping[str, Parameter] = {
            about.parameter_names[index].decode(): Parameter(
                about.parameter_values[index], about.parameter_lows[index], about.parameter_highs[index],
                bool(about.parameter_log_scales[index]))
            for index in range(about.parameter_count)}
        self.columns: tuple[str, ...] = tuple(name.decode() for name in about.column_names[:about.column_count])
        self.quantities: tuple[str, ...] = tuple(name.decode() for name in about.quantity_names[:about.quantity_count])
        self.times: Floats = np.array(about.times[:about.time_count])
        self.times.flags.writeable = False
        self.tolerance: float = about.tolerance
        self.reached_tolerance: bool = bool(about.reached_tolerance)

    def _table(self, values: Mapping[str, ArrayLike]) -> Floats:
        """Every parameter of every sample, as [sample, parameter]."""
        arrays = {name: self._numbers(name, value) for name, value in values.items()}
        shapes = {name: array.shape for name, array in arrays.items() if array.ndim > 0}
        try:
            samples = np.broadcast_shapes(*shapes.values()) if shapes else ()
        except ValueError:
            raise ValueError(f"The parameters' shapes do not broadcast to one: {shapes}.") from None
        table = np.empty((*samples, len(self.parameters)))
        for index, (name, parameter) in enumerate(self.parameters.items()):
            table[..., index] = arrays.get(name, parameter.value)
        return table

    def _numbers(self, name: str, value: ArrayLike) -> Floats:
        if name not in self.parameters:
            raise ValueError(unknown("parameter", name, self.parameters))
        try:
            array = np.asarray(value)
            # NumPy alone would read None as NaN, parse text, and drop an imaginary part.
            if array.dtype.kind == "O":
                array = np.array([float(each) for each in array.flat]).reshape(array.shape)
            return array.astype(np.float64, casting="same_kind", copy=False)
        except (TypeError, ValueError) as error:
            raise TypeError(f"The parameter {name} must be a real number or an array of them: {error}") from None

    def _indices(self, columns: tuple[str, ...]) -> NDArray[np.int32]:
        for name in columns:
            if name not in self.columns:
                raise ValueError(unknown("column", name, self.columns))
        return np.array([self.columns.index(name) for name in columns], np.int32)


def load(path: Union[str, "os.PathLike[str]"]) -> Model:
    """Reads a model file, as ``rompetsc train`` writes it, and closes it again.

    Raises:
        OSError: The file cannot be read.
        ValueError: It is no model, or is damaged, or is of a later release.
    """
    return Model(path)


def _load_content(content: bytes) -> NativeModel:
    with tempfile.NamedTemporaryFile(suffix=".rom") as file:
        file.write(content)
        file.flush()
        return NativeModel(file.name)


def _merged(parameters: Mapping[str, ArrayLike], values: Mapping[str, ArrayLike]) -> dict[str, ArrayLike]:
    if not hasattr(parameters, "keys"):
        raise TypeError(f"Give the parameters by name, as keywords or in a dict, not as {type(parameters).__name__}.")
    if twice := [name for name in parameters.keys() if name in values]:
        raise ValueError(f"The parameter {twice[0]} is given twice.")
    return {**parameters, **values}


def _by_name(names: Iterable[str], table: Floats) -> dict[str, Floats]:
    return {name: table[..., index][()] for index, name in enumerate(names)}


def _report_failures(prediction: Prediction) -> None:
    if prediction.failed.ndim == 0:
        if prediction.failed:
            raise (ConvergenceError if prediction.status == "not_converged" else ValueError)(prediction.message)
    elif prediction.failed.any():
        # With no counts in the text, Python shows it once rather than at each call.
        kinds = ", ".join(np.unique(prediction.status[prediction.failed]))
        warnings.warn(f"Some samples gave NaN ({kinds}). See the prediction's status and message.", RuntimeWarning, stacklevel=3)
