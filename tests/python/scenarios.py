"""What tests run in a process of its own: python scenarios.py FUNCTION MODEL prints the function's result as JSON."""
import json
import multiprocessing
import os
import signal
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import rompetsc

model = rompetsc.load(sys.argv[2])


def count_threads() -> int:
    return len(os.listdir("/proc/self/task"))


def resident_bytes() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def interrupt() -> dict[str, object]:
    """Another Python thread, which needs the GIL, sends Ctrl-C once a batch of hours is under way on two threads."""
    expected, idle = model.predict(power=80).quantities, count_threads()

    def press_ctrl_c() -> None:
        while count_threads() < idle + 1 + min(2, len(os.sched_getaffinity(0))):
            time.sleep(0.01)
        time.sleep(0.2)
        os.kill(os.getpid(), signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press_ctrl_c, daemon=True).start()
    try:
        model.predict(power=np.full(10_000_000, 90.0), columns=[])
    except KeyboardInterrupt:
        deadline = time.monotonic() + 60
        while count_threads() > idle and time.monotonic() < deadline:
            time.sleep(0.01)
        return {"threads left": count_threads() - idle, "still right": model.predict(power=80).quantities == expected}
    return {}


def hottest(power: float) -> float:
    """Allocates enough to need the garbage collector, with threads running."""
    return float(model.predict(power=np.full(3000, power)).quantities["hottest"][-1])


def hottest_in_a_child(power: float) -> float:
    hottest(power)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply(hottest, (power,))


def fork() -> list[list[float]]:
    """The children, and their children, inherit the model while another thread is using it."""
    powers, done = [70.0, 130.0], threading.Event()

    def keep_busy() -> None:
        while not done.is_set():
            hottest(100)

    expected, busy = [hottest(power) for power in powers], threading.Thread(target=keep_busy)
    busy.start()
    try:
        with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
            return [expected, list(pool.map(hottest_in_a_child, powers))]
    finally:
        done.set()
        busy.join()


def memory() -> list[int]:
    """The resident size after each 20,000 calls, with failures, batches and loads among them."""
    sizes = []
    for _ in range(6):
        for _ in range(200):
            for power in range(60, 109):
                model.predict(power=power)
                model.predict(power=power, columns=["salt.T"])
            model.predict(power=[70, 80, 500])
            rompetsc.load(sys.argv[2]).predict()
        sizes.append(resident_bytes())
    return sizes


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]]()))
