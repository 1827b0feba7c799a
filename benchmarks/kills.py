"""Kills of `solve` and `train` at random moments, each resumed on another number of ranks."""
import os
import random
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

from harness import ONE_THREAD, RESULTS, ROMPETSC, heading, main, rompetsc, row, variant
from peer.compare import differences, read

KILLS, KILLS_IN_RUN, RANKS, TOLERANCE = 50, 5, (1, 2, 3), 1e-3


def with_descendants(pid: int) -> list[int]:
    children = [child for task in Path(f"/proc/{pid}/task").glob("*/children") for child in task.read_text().split()]
    return [pid, *(each for child in children for each in with_descendants(int(child)))]


def attempt(words: list[object], ranks: int, seconds: float | None) -> bool:
    """Whether the run was killed, after this long, before it had ended."""
    command = ["mpiexec", "-n", ranks, ROMPETSC, *words, "--out", RESULTS / "killed", "--resume", "--quiet"]
    with subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                          env=os.environ | ONE_THREAD | {"OMPI_MCA_mpi_yield_when_idle": "1"}) as process:
        try:
            _, log = process.communicate(timeout=seconds)
        except subprocess.TimeoutExpired:
            # Stopped first, so that it starts no rank while they are listed.
            process.send_signal(signal.SIGSTOP)
            for pid in with_descendants(process.pid):
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
            process.communicate()
            return True
    if process.returncode != 0:
        raise SystemExit(f"A resumed run failed on {ranks} ranks:\n{log.decode()}")
    return False


def measure(command: str, *options: object) -> None:
    """A model is judged by its prediction, since the last digits of its solves depend on the ranks."""
    def probes() -> Path:
        if command == "train":
            rompetsc("predict", RESULTS / "killed" / "model.rom", out="predicted")
        return RESULTS / ("predicted" if command == "train" else "killed") / "probes.csv"

    words, chance = [command, variant("starter", "kills", mesh_scale=1.5), *options], random.Random(1)
    shutil.rmtree(RESULTS / "killed", ignore_errors=True)
    start = time.perf_counter()
    attempt(words, 1, None)
    whole, unbroken = time.perf_counter() - start, read(probes())
    kills, runs, worst, ranks = 0, 0, 0.0, 1
    while kills < KILLS:
        shutil.rmtree(RESULTS / "killed")
        for left in range(min(KILLS_IN_RUN, KILLS - kills), -1, -1):
            ranks = chance.choice([count for count in RANKS if count != ranks])
            if not attempt(words, ranks, chance.uniform(0.1, 0.7) * whole if left else None):
                break
            kills += 1
        runs, worst = runs + 1, max(worst, *differences(unbroken, read(probes())).values())
    heading("Command", "Kills", "Runs", "Largest difference from an unbroken run")
    row(command, kills, runs, f"{worst:.1e}")


def solve() -> None:
    measure("solve", "--checkpoint-every", 0)


def train() -> None:
    measure("train", "--tolerance", TOLERANCE)


if __name__ == "__main__":
    main(__doc__, solve, train)
