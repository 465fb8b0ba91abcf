"""A Dask cluster that closes in the middle of a run or a sweep."""

import subprocess
import sys

import pytest
from distributed import Client, LocalCluster

from tests.support.processes import LONG_RUN, RDT, until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses POSIX signals and /proc")


@pytest.mark.slow
@pytest.mark.parametrize("command", ["run", "sweep"])
def test_a_cluster_that_closes_is_named(command, tmp_path, request):
    (tmp_path / "a.yaml").write_text("seed: [1, 2]" if command == "sweep" else "seed: 1")
    local = dict(host="127.0.0.1", dashboard_address=None, n_workers=2, threads_per_worker=1)
    with LocalCluster(**local) as cluster, Client(cluster) as client:
        there = ["--scheduler", cluster.scheduler_address, "-f", "a.yaml", "-o", "out"]
        process = subprocess.Popen(
            [RDT, command, *LONG_RUN, *there], cwd=tmp_path, stderr=subprocess.PIPE, text=True
        )
        request.addfinalizer(process.kill)
        until(lambda: any(client.processing().values()))
    error = process.communicate(timeout=120)[1]
    assert process.returncode == 1 and "Dask cluster" in error and "Traceback" not in error, error
    assert not any((tmp_path / "out").iterdir())
