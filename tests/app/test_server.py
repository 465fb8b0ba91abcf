"""Where `rdt app` listens, whom it answers, and what it leaves behind."""

import base64
import contextlib
import http.client
import json
import socket
import tempfile
import time
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from rdtlib._app import page as pages
from rdtlib._cli import cli
from tests.support import served


def status(home, method="GET", path="/", **headers):
    with contextlib.closing(http.client.HTTPConnection(urlsplit(home).netloc)) as connection:
        connection.request(method, path, headers=headers)
        return connection.getresponse().status


def test_a_foreign_host_or_origin_is_refused(home):
    port, own = urlsplit(home).port, home.rstrip("/")
    assert status(home) == status(home, Host=f"localhost:{port}") == status(home, Origin=own) == 200
    assert (
        status(home, Host=f"other.test:{port}") == status(home, Origin="http://other.test") == 403
    )
    assert status(home, "POST") == 403 and status(home, path="/book/../../README.md") == 404
    for host, origin in [
        (f"127.0.0.1:{port}", "http://other.test"),
        (f"127.0.0.1:{port}", f"http://127.0.0.1:{port + 1}"),
        (f"127.0.0.1:{port}", None),
        (f"other.test:{port}", f"http://other.test:{port}"),
    ]:
        with socket.create_connection(("127.0.0.1", port)) as sock, pytest.raises(InvalidStatus):
            connect(f"ws://{host}/websocket/", sock=sock, origin=origin)


@pytest.mark.slow
def test_it_opens_the_browser_listens_on_loopback_and_leaves_nothing(tmp_path):
    script = tmp_path / "browser"
    script.write_text(f'#!/bin/sh\necho "$1" > {tmp_path}/opened\n')
    script.chmod(0o755)
    with (
        tempfile.TemporaryDirectory() as folder,
        served.app(folder, BROWSER=str(script)) as (process, home),
    ):
        server = psutil.Process(process.pid)
        assert {one.laddr.ip for one in server.net_connections()} == {"127.0.0.1"}
        assert cli.main(["app", "--port", str(urlsplit(home).port)]) == 1
        with connect(f"ws{home[4:]}websocket/", origin=home.rstrip("/"), proxy=None) as ws:
            ws.send(json.dumps({"method": "init", "data": {}}))
            for size, reply in [(pages.MOST_UPLOAD + 1, "over the limit"), (4, '"done"')]:
                content = base64.b64encode(b"1" * size).decode()
                file = dict(key="history_file", name="/etc/a.csv", content=content)
                asked = dict(number=size, question="lives", file=file, texts={"history_file": ""})
                ws.send(json.dumps({"method": "update", "data": {"rdt": asked}}))
                while reply not in (said := ws.recv(60)) or f'"number":{size}' not in said.replace(
                    " ", ""
                ):
                    pass
            assert [path.name for path in Path(folder).rglob("*.csv")] == ["_etc_a.csv"]
            children = server.children(recursive=True)
            process.terminate()
            assert process.wait(30) == 0
        deadline = time.monotonic() + 20
        while any(one.is_running() and one.status() != "zombie" for one in children):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        assert not list(Path(folder).iterdir())
    assert (tmp_path / "opened").read_text().strip() == home
