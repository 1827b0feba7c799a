"""rompetsc.h in ctypes, which releases the GIL during each call."""
import ctypes
import os
import weakref
from ctypes import POINTER, c_char_p, c_double, c_int, c_int32, c_int64, c_size_t, c_void_p
from pathlib import Path

_BAD_INPUT = 2


class Description(ctypes.Structure):
    _fields_ = [
        ("parameter_count", c_int32), ("column_count", c_int32), ("quantity_count", c_int32), ("time_count", c_int32),
        ("parameter_names", POINTER(c_char_p)),
        ("parameter_values", POINTER(c_double)), ("parameter_lows", POINTER(c_double)), ("parameter_highs", POINTER(c_double)),
        ("parameter_log_scales", POINTER(c_int32)),
        ("column_names", POINTER(c_char_p)), ("quantity_names", POINTER(c_char_p)),
        ("times", POINTER(c_double)),
        ("tolerance", c_double), ("reached_tolerance", c_int32), ("simd_bits", c_int32),
    ]


class Batch(ctypes.Structure):
    _fields_ = [
        ("sample_count", c_int64), ("parameters", c_void_p), ("columns", c_void_p),
        ("column_count", c_int32), ("extrapolate", c_int32), ("threads", c_int32), ("stop", c_void_p),
        ("probes", c_void_p), ("quantities", c_void_p), ("quantity_times", c_void_p), ("quantity_errors", c_void_p),
        ("estimated_errors", c_void_p), ("statuses", c_void_p), ("message_count", c_void_p),
    ]


def _open_library() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL(str(Path(__file__).with_name("librompetsc.so")))
    except OSError as error:
        raise ImportError(f"RomPetsc's native library cannot be loaded: {error}. Install the wheel of scripts/pack.sh.") from None
    library.rompetsc_load.argtypes, library.rompetsc_load.restype = [c_char_p, POINTER(c_void_p)], c_int
    library.rompetsc_free.argtypes, library.rompetsc_free.restype = [c_void_p], None
    library.rompetsc_describe.argtypes, library.rompetsc_describe.restype = [c_void_p], POINTER(Description)
    library.rompetsc_predict.argtypes, library.rompetsc_predict.restype = [c_void_p, POINTER(Batch), c_size_t], c_int
    library.rompetsc_last_message.argtypes, library.rompetsc_last_message.restype = [c_int64], c_char_p
    library.rompetsc_last_error.argtypes, library.rompetsc_last_error.restype = [], c_char_p
    return library


_library = _open_library()
_BATCH_SIZE = ctypes.sizeof(Batch)

# How many forks lie between the import and this process. It is quicker to read than the process's number.
_forks = 0


def _count_fork() -> None:
    global _forks
    _forks += 1


os.register_at_fork(after_in_child=_count_fork)


def _check(code: int) -> None:
    if code != 0:
        raise (ValueError if code == _BAD_INPUT else RuntimeError)(_library.rompetsc_last_error().decode(errors="replace"))


class NativeModel:
    """A rompetsc_model, which is freed with this object. It serves only the process that loaded it."""

    def __init__(self, path: str) -> None:
        self._forks = _forks
        self._handle = c_void_p()
        _check(_library.rompetsc_load(os.fsencode(path), self._handle))
        # At exit a daemon thread may still be using the model.
        weakref.finalize(self, _library.rompetsc_free, self._handle).atexit = False
        self.description: Description = _library.rompetsc_describe(self._handle).contents

    def is_inherited(self) -> bool:
        return self._forks != _forks

    def predict(self, batch: Batch) -> None:
        _check(_library.rompetsc_predict(self._handle, batch, _BATCH_SIZE))


def last_messages(sample_count: int) -> list[str]:
    """Those of this thread's last batch."""
    return [_library.rompetsc_last_message(sample).decode() for sample in range(sample_count)]
