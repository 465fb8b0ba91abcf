"""One browser tab: its question, its uploads, and the work that it waits for."""

import asyncio
import base64
import binascii
import hashlib
import re
import shutil
import tempfile
from collections.abc import Awaitable, Callable, Mapping
from pathlib import Path
from typing import Any

from rdtlib._app import opening, page, questions
from rdtlib._app.questions import Form
from rdtlib._app.worker import Worker
from rdtlib._core._errors import InputError

Message = dict[str, Any]


class Tab:
    """It acts on the page's messages in order, and answers through `send`."""

    def __init__(self, root: Path, send: Callable[[Message], Awaitable[None]]) -> None:
        self._folder, self._send = Path(tempfile.mkdtemp(dir=root)), send
        self._worker, self._turn = Worker(self._folder), asyncio.Lock()
        self._running: asyncio.Task[None] | None = None
        self._form: Form | None = None
        self._files: dict[str, str] = {}
        self._carried: dict[str, Any] = {}
        self._wanted: dict[str, str] = {}
        self._checksums: dict[str, str] = {}
        self._judged = False
        self._newest: object = None

    def close(self) -> None:
        """Stop its work, and delete its uploads."""
        self._worker.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    async def act(self, message: Mapping[str, Any]) -> None:
        """Every message has a `number`, and those that ask for an answer have the `texts`."""
        self._newest = number = message["number"]
        async with self._turn:
            if self._running:
                await self._worker.give_up(self._running)
            self._form = self._form or questions.ALL.get(str(message.get("question")))
            try:
                if "open" in message:
                    await self._send({"number": number, "form": self._open(message["open"])})
                    return
                if "file" in message and not self._keep(message["file"]):
                    await self._send({"number": number, "other": message["file"]["key"]})
                    return
            except InputError as error:
                await self._send({"number": number, "alert": str(error)})
            if "texts" in message and self._form and number == self._newest:
                self._running = asyncio.create_task(self._work(message))

    async def _work(self, message: Mapping[str, Any]) -> None:
        texts = {str(name): str(text) for name, text in message["texts"].items()}
        state = self._form, texts, self._files, self._carried, self._wanted
        async for part in self._worker.run(message.get("download", ""), *state):
            # A plan may be revised and saved again, but only until it has had a verdict.
            if (saved := part.pop("saved", None)) and not self._judged:
                self._carried["saved_plan"], self._judged = saved
            await self._send({"number": message["number"], **part})
        await self._send(
            {"number": message["number"], "done": True, "answered": "download" not in message}
        )

    def _keep(self, file: Mapping[str, str]) -> bool:
        """An upload replaces that of its field, and one with no name only removes it.

        False if a saved plan read another file there, so that its words must not apply to this.
        """
        key = file["key"]
        if not (self._form and key.endswith("_file") and key in self._form.keys):
            raise InputError("This question takes no such file.")
        if key in self._files:
            (self._folder / self._files.pop(key)).unlink()
        self._wanted.pop(key, None)
        if file.get("name"):
            content = _content(file)
            name = self._safe_name(key, file["name"])
            (self._folder / name).write_bytes(content)
            self._files[key] = name
            checksum = hashlib.sha256(content).hexdigest()
            return self._checksums.pop(key, checksum) == checksum
        return True

    def _safe_name(self, key: str, name: str) -> str:
        """A name for an upload that stays in the folder, and that no other field's upload has."""
        name = re.sub(r'[\0-\x1f/\\:*?"|\ud800-\udfff]', "_", name)
        # The end is kept, since it has the extension. File systems limit the bytes.
        name = name.encode()[-120:].decode(errors="ignore").lstrip(".~- ") or "upload"
        if name.lower() in map(str.lower, self._files.values()):
            return f"{key.removesuffix('_file')}-{name}"
        return name

    def _open(self, file: Mapping[str, str]) -> str:
        """The HTML of the form for a saved result, which replaces all that this tab held."""
        saved = opening.read(Path(str(file["name"])).name, _content(file))
        for key in list(self._files):
            self._keep({"key": key})
        self._form = saved.form
        self._carried = saved.carried
        self._wanted = saved.files
        self._checksums = saved.checksums
        self._judged = saved.judged
        return str(page.body(saved.form, saved.texts))


def _content(file: Mapping[str, str]) -> bytes:
    try:
        content = base64.b64decode(file["content"], validate=True)
    except binascii.Error:
        raise InputError("The file did not arrive whole. Choose it again.") from None
    if len(content) > page.MOST_UPLOAD:
        raise InputError(f"{file['name']} is over the limit of {page.MOST_UPLOAD // 10**6} MB.")
    return content
