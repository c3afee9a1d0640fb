"""Each thread hands its files to a process of its own, so that a crash or a hang costs one file.

`judge_apart` is what every executor runs, on this computer or on a cluster.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from rotorlab.batch.settings import Task
from rotorlab.batch.worker import COMPILING, Outcome, failure

_COMPILE_S = 300.0
_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:]; from rotorlab.batch.worker import serve; serve()"
)
_ENVIRONMENT = {
    # The workers fill the cores already.
    **dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    # Keep a file's memory for the next: fetching it afresh takes a quarter of the time.
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(128 << 20),
}


class Crew:
    """The worker processes of some threads."""

    def __init__(self, on_compile: Callable[[], None] | None = None) -> None:
        self._on_compile = on_compile
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._dismissed = False

    def judge(self, task: Task) -> Outcome:
        """A worker can die through no fault of its file, so each file gets a second one."""
        for _ in range(2):
            process = self._own_process()
            if process is None:
                break
            late = threading.Event()
            with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
                return self._exchange(process, task, late)
            _end(process)
            if late.is_set():
                return failure(task, f"No result came in {task.timeout_s:.0f} s. Raise --timeout.")
        return failure(task, "Its worker crashed twice. The file may be damaged, or memory short.")

    def dismiss(self) -> None:
        with self._lock:
            self._dismissed = True
        for process in self._processes.values():
            _end(process)

    def _own_process(self) -> subprocess.Popen[bytes] | None:
        with self._lock:
            if self._dismissed:
                return None
            thread = threading.get_ident()
            if thread not in self._processes or self._processes[thread].returncode is not None:
                self._processes[thread] = subprocess.Popen(
                    [sys.executable, "-P", "-c", _PROGRAM, *sys.path],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env=_ENVIRONMENT | dict(os.environ),
                )
            return self._processes[thread]

    def _exchange(
        self, process: subprocess.Popen[bytes], task: Task, late: threading.Event
    ) -> Outcome:
        if process.stdin is None or process.stdout is None:
            raise OSError("no pipes")

        def give_up() -> None:
            late.set()
            process.kill()

        pickle.dump(task, process.stdin)
        process.stdin.flush()
        patience = task.timeout_s
        while True:
            timer = threading.Timer(min(patience, threading.TIMEOUT_MAX), give_up)
            timer.daemon = True
            timer.start()
            try:
                reply: Outcome | str = pickle.load(process.stdout)
            finally:
                timer.cancel()
            if isinstance(reply, Outcome):
                return reply
            patience += _COMPILE_S
            if reply == COMPILING and self._on_compile:
                self._on_compile()


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    for pipe in (process.stdin, process.stdout):
        with suppress(OSError):
            if pipe:
                pipe.close()


# On a cluster the processes stay for the next batch, and end with the worker that started them.
_RESIDENT_CREW = Crew()


def judge_apart(task: Task) -> Outcome:
    return _RESIDENT_CREW.judge(task)
