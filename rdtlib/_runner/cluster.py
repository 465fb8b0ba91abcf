"""Sending joblib's work to a Dask cluster, and losing the workers there or here."""

import asyncio
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from rdtlib._core._errors import RunError

# The errors that mean that workers were lost.
# They are listed by name, since Dask is optional, and a kernel reports no more than the name.
LOST = {
    "BrokenProcessPool",
    "CancelledError",
    "ClosedClientError",
    "CommClosedError",
    "FutureCancelledError",
    "FuturesCancelledError",
    "KilledWorker",
    "TerminatedWorkerError",
}


def lost(address: str | None) -> str:
    """What to say when workers are gone."""
    if address:
        return f"The Dask cluster at {address} closed, or lost its workers. Nothing was written."
    return "A worker process was killed, perhaps for lack of memory. Nothing was written."


@contextmanager
def watched(address: str | None = None) -> Iterator[None]:
    """Turn the loss of workers into a RunError."""
    try:
        yield
    except (Exception, asyncio.CancelledError) as error:
        if type(error).__name__ in LOST:
            raise RunError(lost(address)) from None
        raise


def join(address: str) -> object:
    """Send joblib's work to the cluster at `address` from now on, in this thread."""
    if not find_spec("distributed"):
        raise RunError("--scheduler needs the `dask` extra. In a clone: pip install '.[book,dask]'")
    # Dask is optional, so it is imported only once it is known to be there.
    import joblib
    from distributed import Client

    logging.disable(logging.ERROR)  # Dask's many loggers would repeat a loss, with tracebacks
    try:
        client = Client(address, timeout=5)
        client.wait_for_workers(1, timeout=10)
    except (OSError, ValueError) as error:
        raise RunError(f"No Dask cluster with workers answers at {address}: {error}") from None
    return joblib.parallel_config(backend="dask", client=client)
