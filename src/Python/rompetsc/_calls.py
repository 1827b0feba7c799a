"""The two ways to call rompetsc_predict: a batch that Ctrl-C can stop, and a single sample at the least cost."""
import ctypes
import math
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from ._native import Batch, NativeModel, last_messages
from ._results import END, Layout, Results


def predict_batch(model: NativeModel, results: Results, columns: Sequence[int], extrapolate: bool, threads: int) -> None:
    """Fills the results from their parameters. The columns are the model's indices for those of the results."""
    stop, indices = ctypes.c_int32(), (ctypes.c_int32 * len(columns))(*columns)

    def call() -> None:
        """This frame holds all that the native code points to, even if the caller has been interrupted."""
        message_count = ctypes.c_int64()
        batch = _batch(results, message_count)
        batch.columns, batch.column_count = ctypes.addressof(indices), len(indices)
        batch.extrapolate, batch.threads, batch.stop = extrapolate, threads, ctypes.addressof(stop)
        model.predict(batch)
        results.messages = last_messages(batch.sample_count) if message_count.value else []

    if math.prod(results.samples) <= 1 or threading.current_thread() is not threading.main_thread():
        return call()

    # Python handles Ctrl-C only in the main thread, and not during a native call. So that thread only waits.
    with ThreadPoolExecutor(max_workers=1) as worker:
        try:
            worker.submit(call).result()
        finally:
            stop.value = 1


class SingleCall:
    """Arguments that one thread at a time uses again.

    A prediction leaves the processor's caches cold, so that building them anew would take over a tenth of a millisecond.
    """

    def __init__(self, layout: Layout) -> None:
        self._results, self._message_count = Results.allocate(layout, ()), ctypes.c_int64()
        self._batch = _batch(self._results, self._message_count)
        self._parameters: Any = (ctypes.c_double * len(layout.parameters)).from_buffer(self._results.values)
        self._values, self._histories = self._results.values.data, self._results.histories.data

    def predict(self, model: NativeModel, parameters: list[Any], extrapolate: bool) -> Results:
        self._parameters[:], self._batch.extrapolate = parameters, extrapolate
        model.predict(self._batch)
        messages = last_messages(1) if self._message_count.value else []
        return Results(self._results.layout, (), bytearray(self._values), bytearray(self._histories), messages)


def _batch(results: Results, message_count: ctypes.c_int64) -> Batch:
    batch = Batch(sample_count=math.prod(results.samples), message_count=ctypes.addressof(message_count))
    batch.parameters, batch.quantities, batch.quantity_times, batch.quantity_errors, batch.estimated_errors, batch.statuses = (
        results.values.ctypes.data + 8 * batch.sample_count * results.layout.doubles_before(part)
        for part in range(END))
    batch.probes = results.histories.ctypes.data if results.histories.size else None
    return batch
