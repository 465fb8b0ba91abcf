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

from rdtlib._app import page, questions, typed
from rdtlib._app.questions import Question
from rdtlib._app.worker import Worker
from rdtlib._cli import parameters
from rdtlib._core._errors import InputError
from rdtlib.worksheets import _record, _registry
from rdtlib.worksheets._inputs import ASSUMED

Message = dict[str, Any]


class Tab:
    """It acts on the page's messages in order, and answers through `send`."""

    def __init__(self, root: Path, send: Callable[[Message], Awaitable[None]]) -> None:
        self._folder, self._send = Path(tempfile.mkdtemp(dir=root)), send
        self._worker, self._turn = Worker(self._folder), asyncio.Lock()
        self._running: asyncio.Task[None] | None = None
        self._question: Question | None = None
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
            self._question = self._question or questions.ALL.get(str(message.get("question")))
            try:
                if "open" in message:
                    await self._send({"number": number, "form": self._open(message["open"])})
                    return
                if "file" in message and not self._keep(message["file"]):
                    await self._send({"number": number, "other": message["file"]["key"]})
                    return
            except InputError as error:
                await self._send({"number": number, "alert": str(error)})
            if "texts" in message and self._question and number == self._newest:
                self._running = asyncio.create_task(self._work(message))

    async def _work(self, message: Mapping[str, Any]) -> None:
        texts = {str(name): str(text) for name, text in message["texts"].items()}
        state = self._question, texts, self._files, self._carried, self._wanted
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
        if not (self._question and key.endswith("_file") and key in self._question.keys):
            raise InputError("This question takes no such file.")
        if key in self._files:
            (self._folder / self._files.pop(key)).unlink()
        self._wanted.pop(key, None)
        if file.get("name"):
            content = _content(file)
            name = re.sub(r'[\0-\x1f/\\:*?"|\ud800-\udfff]', "_", file["name"])
            name = name.encode()[-120:].decode(errors="ignore").lstrip(".~- ") or "upload"
            taken = name.lower() in map(str.lower, self._files.values())
            name = f"{key.removesuffix('_file')}-{name}" if taken else name
            (self._folder / name).write_bytes(content)
            self._files[key] = name
            checksum = hashlib.sha256(content).hexdigest()
            return self._checksums.pop(key, checksum) == checksum
        return True

    def _open(self, file: Mapping[str, str]) -> str:
        """The form for a saved result. It keeps the files' names, but opens none of them."""
        name = Path(str(file["name"])).name
        stored = parameters.parsed(_content(file), Path(name))
        if not isinstance(stored, dict) or _record.FORMAT_KEY not in stored:
            raise InputError(f"{name} is no saved plan. Choose a JSON file that rdt wrote.")
        if (worksheet := stored.get("worksheet")) not in _registry.NAMES:
            raise InputError(f"{name} is for a worksheet that this version does not have.")
        known = _registry.find(worksheet).PARAMETERS
        values = _record.parameters(worksheet, stored, Path(name))
        if unknown := values.keys() - known.keys():
            raise InputError(f"{name} has parameters that this version lacks: {sorted(unknown)}.")
        files = {k: str(values[k]) for k in values if k.endswith("_file")}
        carried = {
            key: one
            for key, one in values.items()
            if key not in files
            and (key == "saved_plan" or (isinstance(one, dict) and ASSUMED in one))
        }
        given = {key: one for key, one in values.items() if key not in carried}
        stored_choices = {k: one[ASSUMED] for k, one in carried.items() if k in ("find", "kind")}
        question = questions.for_saved(worksheet, given, stored_choices)
        for key in [*self._files]:
            self._keep({"key": key})
        self._question, self._carried, self._wanted = question, carried, files
        self._judged = stored.get("verdict") is not None and "saved_plan" in carried
        texts: dict[str, str] = {}
        for key, one in given.items():
            texts |= typed.texts(key, known[key].kind, one)
        checksums, pasted = (stored.get(key) for key in ("checksums", "pasted"))
        self._checksums = dict(checksums) if isinstance(checksums, dict) else {}
        for key in files if isinstance(pasted, dict) else ():
            texts[f"{key}.pasted"] = str(pasted.get(key, "")) if pasted else ""
        return str(page.form(question, texts))


def _content(file: Mapping[str, str]) -> bytes:
    try:
        content = base64.b64decode(file["content"], validate=True)
    except binascii.Error:
        raise InputError("The file did not arrive whole. Choose it again.") from None
    if len(content) > page.MOST_UPLOAD:
        raise InputError(f"{file['name']} is over the limit of {page.MOST_UPLOAD // 10**6} MB.")
    return content
