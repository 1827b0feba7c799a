"""One call of rompetsc_predict, with the arrays that it reads and fills."""
import ctypes
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Optional

import numpy as np
from numpy.typing import NDArray

from ._native import Batch, NativeModel
from ._prediction import Floats


class Run:
    """It holds every array whose address the native code has, so that none can go before the call has ended."""

    def __init__(self, model: NativeModel, parameters: Floats, columns: Optional[NDArray[np.int32]]) -> None:
        description, samples = model.description, parameters.shape[:-1]
        self._model, self._parameters, self._columns, self._stop = model, parameters, columns, ctypes.c_int32()
        self.probes = np.empty((*samples, description.column_count if columns is None else len(columns), description.time_count))
        self.quantities, self.quantity_times, self.quantity_errors = (
            np.empty((*samples, description.quantity_count)) for _ in range(3))
        self.estimated_errors = np.empty(samples)
        self.statuses = np.empty(samples, np.int32)

    def predict(self, extrapolate: bool, threads: int) -> list[str]:
        """Fills the arrays, and gives each sample's message."""
        batch = Batch(
            sample_count=self.statuses.size, parameters=self._parameters.ctypes.data,
            extrapolate=extrapolate, threads=threads, stop=ctypes.addressof(self._stop),
            probes=self.probes.ctypes.data if self.probes.size else None, quantities=self.quantities.ctypes.data,
            quantity_times=self.quantity_times.ctypes.data, quantity_errors=self.quantity_errors.ctypes.data,
            estimated_errors=self.estimated_errors.ctypes.data, statuses=self.statuses.ctypes.data)
        if self._columns is not None:
            batch.columns, batch.column_count = self._columns.ctypes.data, len(self._columns)
        if self.statuses.size <= 1 or threading.current_thread() is not threading.main_thread():
            return self._call(batch)

        # Python handles Ctrl-C only in the main thread, and not during a native call. So that thread only waits.
        with ThreadPoolExecutor(max_workers=1) as worker:
            try:
                return worker.submit(self._call, batch).result()
            finally:
                self._stop.value = 1

    def _call(self, batch: Batch) -> list[str]:
        return self._model.predict(batch)
