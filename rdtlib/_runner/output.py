"""Writing files so that a failure leaves what was there, and nothing of the user's is replaced."""

import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rdtlib._core._errors import InputError, RunError
from rdtlib._runner.catalog import ROOT


def prepare(folder: Path) -> None:
    """Make a folder for output."""
    if folder.resolve().is_relative_to(ROOT / "book"):
        raise InputError(f"{folder} holds the book's own sources. Choose another folder.")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Choose a folder.")
    folder.mkdir(parents=True, exist_ok=True)


@contextmanager
def staging(targets: list[Path], ours: Callable[[Path], bool]) -> Iterator[list[Path]]:
    """Paths to write to, which replace the `targets` of one folder if all goes well.

    A target that is there already is replaced only if `ours` says that this command wrote it.
    """
    folder = targets[0].parent
    prepare(folder)
    for target in targets:
        if target.exists() and not (target.is_file() and ours(target)):
            raise InputError(
                f"{target} was not written by this command, so it is not replaced. "
                "Move it, or choose another folder with -o."
            )
    with whole(folder) as new:
        yield [new / target.name for target in targets]


@contextmanager
def whole(folder: Path) -> Iterator[Path]:
    """An empty folder, whose files then move into `folder`: either all of them, or none."""
    try:
        # Inside the folder, so that an unwritable one fails now and each move is a rename.
        scratch = Path(tempfile.mkdtemp(dir=folder, prefix=".rdt-"))
    except OSError as error:
        raise RunError(f"Cannot write into {folder}: {error.strerror}.") from None
    new = scratch / "new"
    old = scratch / "old"
    moves: list[tuple[Path, Path]] = []
    try:
        new.mkdir()
        yield new
        for name in sorted(path.relative_to(new) for path in new.rglob("*") if path.is_file()):
            _replace(folder / name, new / name, old / name, moves)
    except BaseException:
        # If this fails too, the scratch folder stays, since it holds the earlier files.
        for source, target in reversed(moves):
            if not source.exists():  # the last move may have been noted and never made
                target.replace(source)
        shutil.rmtree(scratch, ignore_errors=True)
        raise
    shutil.rmtree(scratch, ignore_errors=True)


def _replace(target: Path, new: Path, aside: Path, moves: list[tuple[Path, Path]]) -> None:
    """Set the old file aside and move the new one in. Each move is noted before it is made."""

    def move(source: Path, place: Path) -> None:
        place.parent.mkdir(parents=True, exist_ok=True)
        moves.append((source, place))
        source.replace(place)

    try:
        if target.is_file():
            move(target, aside)
        move(new, target)
    except OSError as error:
        raise RunError(
            f"Cannot write {target}: {error.strerror}. Is it open in another program? "
            "Nothing was changed."
        ) from None
