"""Run the fast tests at one end of the versions that pyproject.toml allows.

    .venv/bin/python .ci/versions.py oldest|newest [options for pytest]
    .venv/bin/python .ci/versions.py pinned

`oldest` and `newest` work in a scratch environment. `pinned` only checks and prints the versions
in .venv, which `make test` tests.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

ROOT = Path(__file__).resolve().parents[1]
BIN = Path(sys.executable).parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
OLDEST = Version(PROJECT["requires-python"].removeprefix(">=")).minor
EXTRAS = PROJECT["optional-dependencies"]
TESTED = ["book", "app", "dask"]
LISTED = PROJECT["dependencies"] + [text for extra in TESTED for text in EXTRAS[extra]]
DIRECT = [one for one in map(Requirement, LISTED) if one.name != PROJECT["name"]]


def run(*command, cwd=ROOT):
    subprocess.run(command, cwd=cwd, check=True)


def output(*command, cwd=ROOT):
    return subprocess.check_output(command, cwd=cwd, text=True).strip()


def uv(*arguments):
    run(BIN / "uv", "--quiet", *arguments)


def version_of(python):
    """None for a stand-in that does not start, a pre-release, or anything but CPython."""
    code = "import platform as p; print(p.python_implementation(), p.python_version())"
    said = subprocess.run([python, "-c", code], capture_output=True, text=True).stdout
    found = re.fullmatch(r"CPython ([\d.]+)\n", said)
    return found and Version(found[1])


def installed_pythons():
    """Those on the PATH and in pyenv, by version."""
    folders = [Path(folder) for folder in os.get_exec_path()]
    if shutil.which("pyenv"):
        folders += Path(output("pyenv", "root")).glob("versions/*/bin")
    paths = (path for folder in folders for path in folder.glob("python3.*"))
    pythons = (path for path in paths if path.suffix[1:].isdigit() and os.access(path, os.X_OK))
    return {version: python for python in pythons if (version := version_of(python))}


def conda_python(low, high, scratch):
    """The newest Python from 3.low to 3.high that conda-forge has, if micromamba is here."""
    if low > high or not shutil.which("micromamba"):
        return None
    prefix = scratch / f"python-{low}-{high}"
    command = ["micromamba", "create", "--quiet", "--yes", "-r", scratch / "mamba", "-p", prefix]
    command += ["--override-channels", "-c", "conda-forge", f"python>=3.{low},<3.{high + 1}"]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        print(f"conda-forge gave no {command[-1]}:\n{done.stderr}")
        return None
    return prefix / "bin/python"


def pythons(low, high, scratch):
    """One Python for each of 3.high down to 3.low that can be had."""
    here = installed_pythons()
    while low <= high:
        best = max((version for version in here if low <= version.minor <= high), default=None)
        python = conda_python(best.minor + 1 if best else low, high, scratch) or here.get(best)
        if not python:
            return
        yield python
        high = version_of(python).minor - 1


def read_pins(path):
    lines = (line for line in path.read_text("utf-8").splitlines() if line)
    return {pin.name: lower_bound(pin) for pin in map(Requirement, lines)}


def lower_bound(requirement):
    for clause in requirement.specifier:
        if clause.operator in (">=", "=="):
            return Version(clause.version)
    sys.exit(f"pyproject.toml gives {requirement.name} no lower bound.")


def check(end, python, wanted):
    """Print the versions in an environment, and stop unless they are the wanted ones."""
    listed = output(BIN / "uv", "--quiet", "pip", "list", "--format", "json", "--python", python)
    used = {canonicalize_name(one["name"]): Version(one["version"]) for one in json.loads(listed)}
    names = [canonicalize_name(requirement.name) for requirement in DIRECT]
    version = version_of(python)
    print(f"The {end} versions: Python {version}", *(f"{n} {used[n]}" for n in names), sep=", ")
    wrong = [f"{n} is {used[n]}, not {wanted[n]}" for n in names if used[n] != wanted[n]]
    if not {"oldest": version.minor == OLDEST, "newest": version.minor > OLDEST}.get(end, True):
        wrong.append(f"Python is {version}")
    if wrong:
        sys.exit(f"These are not the {end} versions: {'; '.join(wrong)}.")


def install(end, python, folder):
    """Make two environments: a user's, with the `book` extra alone, and one for the tests.

    The versions are chosen without the `dev` extra, so that no tool can hold one back.
    """
    chosen = folder / "chosen.txt"
    resolution = ["--resolution", "lowest-direct" if end == "oldest" else "highest"]
    # A Python that is too new for wheels should be passed over, not compile SciPy.
    wheels = ["--only-binary", ":all:", "--no-binary", PROJECT["name"]]
    bare = ["--no-header", "--no-annotate", "-o", chosen]
    wanted = ["pyproject.toml", *(f"--extra={extra}" for extra in TESTED)]
    uv("pip", "compile", *wanted, *resolution, *wheels, *bare, "--python", python)
    for name, extras in [("user", "book"), ("tests", ",".join([*TESTED, "dev"]))]:
        uv("venv", "--python", python, folder / name)
        options = ["--python", folder / name, "--constraints", chosen, *wheels]
        uv("pip", "install", *options, "-e", f".[{extras}]")
    return read_pins(chosen)


def worksheet(programs, scratch):
    return output(programs / "rdt", "run", "plan-assurance", cwd=tempfile.mkdtemp(dir=scratch))


def test(end, options, scratch):
    low, high = (OLDEST, OLDEST) if end == "oldest" else (OLDEST + 1, 98)
    for python in pythons(low, high, scratch):
        folder = Path(tempfile.mkdtemp(dir=scratch))
        try:
            wanted = install(end, python, folder)
            break
        except subprocess.CalledProcessError:
            print(f"The {end} dependencies do not install on Python {version_of(python)}.")
    else:
        which = f"Python 3.{OLDEST}" if end == "oldest" else f"Python newer than 3.{OLDEST}"
        sys.exit(
            f"Found no {which} that the {end} dependencies install on. "
            "Put one on the PATH or in pyenv, or install micromamba."
        )
    if end == "oldest":
        wanted = {canonicalize_name(one.name): lower_bound(one) for one in DIRECT}
    check(end, folder / "tests/bin/python", wanted)

    found, pinned = worksheet(folder / "user/bin", scratch), worksheet(BIN, scratch)
    print(found)
    if found != pinned:
        sys.exit(f"With the pins, the worksheet says instead:\n{pinned}")
    run(folder / "tests/bin/pytest", "-m", "not slow", "-p", "no:cacheprovider", *options)


def main(end=None, *options):
    sys.stdout.reconfigure(line_buffering=True)
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", TQDM_DISABLE="1")
    if end == "pinned":
        check(end, sys.executable, read_pins(ROOT / "requirements.txt"))
    elif end in ("oldest", "newest"):
        with tempfile.TemporaryDirectory() as scratch:
            try:
                test(end, options, Path(scratch))
            except subprocess.CalledProcessError as error:
                sys.exit(f"{Path(error.cmd[0]).name} failed with the {end} versions.")
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(*sys.argv[1:])
