"""Everything that the library makes public. `make public` stores the list in tests/data."""

import dataclasses
import importlib
import inspect
import pkgutil
import sys

import rdtlib
from rdtlib._runner import catalog
from tests.support.paths import DATA

LISTED = DATA / "public.txt"


def public_modules(name):
    yield name
    for inner in pkgutil.iter_modules(getattr(importlib.import_module(name), "__path__", [])):
        if inner.name[0] != "_":
            yield from public_modules(f"{name}.{inner.name}")


MODULES = sorted(public_modules(rdtlib.__name__))
PUBLIC = {
    f"{module}.{name}".removeprefix("rdtlib."): inspect.unwrap(getattr(sys.modules[module], name))
    for module in MODULES
    for name in importlib.import_module(module).__all__
}


def signature(function):
    """Without annotations, which no caller depends on."""
    whole = inspect.signature(function)
    plain = [p.replace(annotation=p.empty) for p in whole.parameters.values()]
    return str(whole.replace(parameters=plain, return_annotation=whole.empty))


def python_names():
    for name, thing in PUBLIC.items():
        if inspect.isfunction(thing):
            yield name + signature(thing)
        elif dataclasses.is_dataclass(thing):
            yield name + signature(thing)
            for member, value in inspect.getmembers(thing):
                if member[0] != "_" and inspect.isfunction(value):
                    yield f"{name}.{member}{signature(value)}"
                elif member[0] != "_" and isinstance(value, property):
                    yield f"{name}.{member}"
        else:
            yield name


def listing():
    """One line for each public name, and one for each notebook with its parameters."""
    lines = list(python_names())
    for name, notebook in catalog.notebooks().items():
        lines.append(f"rdt run {name}: {', '.join(notebook.parameters)}")
    return lines


if __name__ == "__main__":
    LISTED.write_text("\n".join(listing()) + "\n", "utf-8")
