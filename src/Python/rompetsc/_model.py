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
from numpy.typing import ArrayLike

from ._calls import SingleCall, predict_batch
from ._names import unknown
from ._native import NativeModel
from ._prediction import Prediction
from ._results import PARAMETERS, Floats, Layout, Results


class ConvergenceError(RuntimeError):
    """The equations have no solution at some step."""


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
        if self._native.is_inherited():
            self._native = _load_content(self._content)
        row, shapes = self._defaults.copy(), {}
        for name, value in values.items():
            if name not in row:
                raise ValueError(unknown("parameter", name, row))
            if not isinstance(value, (float, int)):
                value = _numbers(name, value)
                shapes[name] = value.shape
            row[name] = value

        if shapes or columns is not None:
            results = self._predict_batch(row, _broadcast(shapes), columns, bool(extrapolate), min(threads or 0, 2**31 - 1))
        else:
            results = self._predict_single(row, bool(extrapolate))
        prediction = Prediction(results)
        if results.messages:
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
        self._layout = Layout(tuple(self.parameters), self.quantities, self.columns, self.times)
        self._defaults: dict[str, ArrayLike] = {name: parameter.value for name, parameter in self.parameters.items()}
        self._column_indices = {name: index for index, name in enumerate(self.columns)}
        self._idle_calls: list[SingleCall] = []

    def _predict_single(self, row: Mapping[str, ArrayLike], extrapolate: bool) -> Results:
        try:
            call = self._idle_calls.pop()
        except IndexError:
            call = SingleCall(self._layout)
        results = call.predict(self._native, list(row.values()), extrapolate)
        self._idle_calls.append(call)
        return results

    def _predict_batch(
        self, row: Mapping[str, ArrayLike], samples: tuple[int, ...], columns: Optional[Iterable[str]], extrapolate: bool,
        threads: int,
    ) -> Results:
        kept = self.columns if columns is None else (columns,) if isinstance(columns, str) else tuple(columns)
        for name in kept:
            if name not in self._column_indices:
                raise ValueError(unknown("column", name, self.columns))
        results = Results.allocate(self._layout._replace(columns=kept), samples)
        table = results.part(PARAMETERS, len(row))
        for index, value in enumerate(row.values()):
            table[..., index] = value
        predict_batch(self._native, results, [self._column_indices[name] for name in kept], extrapolate, threads)
        return results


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


def _numbers(name: str, value: ArrayLike) -> Floats:
    # np.asarray would drop the mask, and predict at the values under it.
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        raise ValueError(f"The parameter {name} has masked entries. Fill them, or leave those samples out.")
    try:
        array = np.asarray(value)
        # NumPy alone would read None as NaN, parse text, and drop an imaginary part.
        if array.dtype.kind == "O":
            array = np.array([float(each) for each in array.flat]).reshape(array.shape)
        return array.astype(np.float64, casting="same_kind", copy=False)
    except (TypeError, ValueError) as error:
        raise TypeError(f"The parameter {name} must be a real number or an array of them: {error}") from None


def _broadcast(shapes: Mapping[str, tuple[int, ...]]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        raise ValueError(f"The parameters' shapes do not broadcast to one: {shapes}.") from None


def _report_failures(prediction: Prediction) -> None:
    if prediction.failed.ndim == 0:
        if prediction.failed:
            raise (ConvergenceError if prediction.status == "not_converged" else ValueError)(prediction.message)
    elif prediction.failed.any():
        # With no counts in the text, Python shows it once rather than at each call.
        kinds = ", ".join(np.unique(prediction.status[prediction.failed]))
        warnings.warn(f"Some samples gave NaN ({kinds}). See the prediction's status and message.", RuntimeWarning, stacklevel=3)
