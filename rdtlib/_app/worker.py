"""A process that does one tab's work, so that the page stays live and the work can be stopped."""

import asyncio
import io
import multiprocessing
import os
import re
import signal
import sys
import threading
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

_FORKS = sys.platform == "linux"
_CONTEXT: Any = multiprocessing.get_context("forkserver" if _FORKS else "spawn")
_GRACE = 0.3  # seconds for which work that is no longer wanted may go on, before it is killed


def prepare() -> None:
    """Start loading the worksheets, while the first page is read."""
    if _FORKS:
        from multiprocessing import forkserver

        _CONTEXT.set_forkserver_preload(["rdtlib._app._ready"])
        forkserver.ensure_running()


class Worker:
    """It works in the `folder` that holds the tab's uploads."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._process = folder, None
        self._pipe: Any = None
        self._unwanted = False
        self._thread = ThreadPoolExecutor(1)

    async def run(self, *job: object) -> AsyncIterator[dict[str, Any]]:
        """The messages of one job, until it ends or is given up."""
        self._unwanted = False
        try:
            await self._off(self._send, job)
            while (message := await self._off(self._pipe.recv)) is not None:
                if not self._unwanted:
                    yield message
        except (EOFError, OSError):
            self.kill()
            self._process = None
            if not self._unwanted:
                yield {"alert": "The calculation stopped, perhaps for lack of memory."}

    async def give_up(self, running: "asyncio.Task[None]") -> None:
        """End the job that the `running` task is reading."""
        self._unwanted = True
        while not (await asyncio.wait([running], timeout=_GRACE))[0]:
            self.kill()

    def kill(self) -> None:
        """Stop the process, and any that it started."""
        process: Any = self._process
        if process and process.is_alive():
            with suppress(OSError, AttributeError):  # Windows has no groups
                os.killpg(process.pid, signal.SIGKILL)
            process.kill()

    def close(self) -> None:
        """For good."""
        self._unwanted = True
        self.kill()
        self._thread.shutdown(wait=False)

    async def _off(self, call: Any, *arguments: object) -> Any:
        return await asyncio.get_running_loop().run_in_executor(self._thread, call, *arguments)

    def _send(self, job: object) -> None:
        if self._process is None or not self._process.is_alive():
            self._pipe, theirs = _CONTEXT.Pipe()
            process = _CONTEXT.Process(target=_serve, args=(theirs, self._folder), daemon=True)
            process.start()
            self._process = process
            theirs.close()
        self._pipe.send(job)


class _Progress(io.StringIO):
    """Stands for stderr, and passes on what the progress bars say."""

    def __init__(self, pipe: Connection) -> None:
        super().__init__()
        self._pipe = pipe

    def write(self, text: str) -> int:
        if bar := re.search(r"(\d+)(?:/(\d+)| \w+) \[.*? (\w+)(?:/s)?\]", text.replace("s/ ", " ")):
            done, total, unit = bar.groups()
            self._pipe.send({"progress": [int(done), total and int(total), unit]})
        return len(text)


def _serve(pipe: Connection, folder: Path) -> None:
    import joblib
    from tqdm import tqdm

    from rdtlib._app.work import Request

    if hasattr(os, "setsid"):
        os.setsid()
    os.chdir(folder)
    sys.stderr = _Progress(pipe)
    tqdm.set_lock(threading.RLock())  # its own is a semaphore, which a kill would leave behind
    with suppress(EOFError, OSError), joblib.parallel_config(backend="sequential"):
        while True:
            download, *state = pipe.recv()
            try:
                for message in Request(*state).messages(download):
                    pipe.send(message)
            except Exception as error:  # the form must outlive a fault in one answer
                pipe.send({"alert": f"This could not be done. {type(error).__name__}: {error}"})
            pipe.send(None)
