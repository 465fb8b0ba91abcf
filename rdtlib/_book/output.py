"""Writing files so that a failure leaves what was there, and nothing of the user's is replaced."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rdtlib._book.catalog import ROOT
from rdtlib._errors import InputError, RunError


def prepare(folder: Path) -> None:
    """Make a folder for output."""
    if folder.resolve().is_relative_to(ROOT / "book"):
        raise InputError(f"{folder} holds the book's own sources. Choose another folder.")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Choose a folder.")
    folder.mkdir(parents=True, exist_ok=True)


@contextmanager
def staging(targets: list[Path], ours: Callable[[Path], bool]) -> Iterator[list[Path]]:
    """Paths to write to, which replace the `targets` of one folder if all goes well."""
    prepare(folder := targets[0].parent)
    for target in targets:
        if target.exists() and not (target.is_file() and ours(target)):
            raise InputError(
                f"{target} was not written by this command, so it is not replaced. "
                "Move it, or choose another folder with -o."
            )
    try:
        # Inside the folder, so that an unwritable one fails now and the final rename is atomic.
        scratch = tempfile.TemporaryDirectory(dir=folder, prefix=".rdt-")
    except OSError as error:
        raise RunError(f"Cannot write into {folder}: {error.strerror}.") from None
    with scratch:
        yield [Path(scratch.name, target.name) for target in targets]
        for target in targets:
            Path(scratch.name, target.name).replace(target)
