"""The command line that asks a worksheet a question."""

from collections.abc import Mapping

from rdtlib.worksheets._engine.parameters import written


def command(worksheet: str, values: Mapping[str, object]) -> str:
    """The command for values of the library's own choosing, which hold no text of a user's."""
    words = ["rdt", "solve", worksheet]
    for name, value in values.items():
        text = f"{value:.12g}" if isinstance(value, float) else written(value)
        words += ["-p", name, f'"{text}"' if " " in text else text]
    return " ".join(words)
