"""The form's server. It listens on loopback, and answers only its own pages."""

import asyncio
import contextlib
import signal
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path
from typing import Any

import uvicorn
from shiny import App, Inputs, Outputs, Session, reactive, ui
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rdtlib._app import page, questions, worker
from rdtlib._app.tab import Tab
from rdtlib._core._errors import RunError
from rdtlib._runner.catalog import ROOT

# The hash is that of the one line of script which Shiny puts into the page itself.
_POLICY = (
    b"default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; form-action 'none'; "
    b"script-src 'self' 'sha256-erP5hScmId9gRru9k52QQl/lSJmUl8NfFAiLNMbPtcg='"
)


def serve(port: int, browser: bool) -> None:
    """Until Ctrl-C. Port 0 is any that is free."""
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise RunError(f"Cannot use port {port}: {error.strerror}. Choose another.") from None
    port, tabs = listener.getsockname()[1], set[Tab]()
    if hasattr(signal, "SIGHUP"):  # the terminal was closed
        signal.signal(signal.SIGHUP, lambda *_: signal.raise_signal(signal.SIGINT))
    with listener, tempfile.TemporaryDirectory(prefix="rdt-app-") as root:
        assets = {"/static": Path(__file__).with_name("static"), "/book": ROOT / "book/_static"}
        app = App(_page, _sessions(Path(root), tabs), static_assets={**assets})
        # Base64 makes an upload a third larger.
        limits: dict[str, Any] = {
            "ws_max_size": 2 * page.MOST_UPLOAD,
            "timeout_graceful_shutdown": 2,
        }
        config = uvicorn.Config(guarded(app, port), log_level="error", lifespan="off", **limits)
        address = f"http://127.0.0.1:{port}/"
        print(f"The form is at {address}\nPress Ctrl-C to stop it.", flush=True)
        worker.prepare()
        if browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        with contextlib.suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])
        for tab in tabs:
            tab.close()


def guarded(app: ASGIApp, port: int) -> ASGIApp:
    """Refuse another site's page, whether it comes by its own name or by its Origin."""
    hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        headers = {key.decode(): value.decode("latin-1") for key, value in scope["headers"]}
        host = headers.get("host", "").lower()
        is_http = scope["type"] == "http"
        # A browser sends no Origin when it loads a page, but always does for a websocket.
        origin = headers.get("origin", f"http://{host}" if is_http else "")

        async def with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], (b"content-security-policy", _POLICY)]
            await send(message)

        # Uploads come by the websocket, where they have a limit, so nothing is ever posted.
        if (
            host in hosts
            and origin == f"http://{host}"
            and scope.get("method", "GET") in ("GET", "HEAD")
        ):
            await app(scope, receive, with_policy)
        elif is_http:
            await PlainTextResponse("This form answers only its own pages.", 403)(
                scope, receive, send
            )
        else:
            await send({"type": "websocket.close", "code": 1008})

    return guard


def _page(request: Request) -> Any:
    return ui.page_html(page.whole(questions.ALL.get(request.query_params.get("question", ""))))


def _sessions(root: Path, tabs: set[Tab]) -> Callable[[Inputs, Outputs, Session], None]:
    def session_of(inputs: Inputs, _: Outputs, session: Session) -> None:
        async def send(message: dict[str, Any]) -> None:
            await session.send_custom_message("rdt", message)

        tab, acting = Tab(root, send), set[asyncio.Task[None]]()
        tabs.add(tab)

        @reactive.effect
        @reactive.event(inputs.rdt)
        def _act() -> None:
            # As a task, since Shiny holds up every session until an effect has ended.
            acting.add(task := asyncio.create_task(tab.act(inputs.rdt())))
            task.add_done_callback(acting.discard)

        session.on_ended(tab.close)
        session.on_ended(lambda: tabs.discard(tab))

    return session_of
