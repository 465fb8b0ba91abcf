"""Sending joblib's work to a Dask cluster."""

from importlib.util import find_spec

import joblib

from rdtlib._errors import RunError


def join(address: str) -> object:
    """Use the cluster from now on, in this thread."""
    if not find_spec("distributed"):
        raise RunError("--scheduler needs the `dask` extra. In a clone: pip install '.[book,dask]'")
    from distributed import Client

    try:
        client = Client(address, timeout=5)
        client.wait_for_workers(1, timeout=10)
    except (OSError, ValueError) as error:
        raise RunError(f"No Dask cluster with workers answers at {address}: {error}") from None
    return joblib.parallel_config(backend="dask", client=client)
