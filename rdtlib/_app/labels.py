"""The form's labels, in place of the parameters' names."""

import re
from collections.abc import Collection

from rdtlib._app.questions import Form

# A name that stands by itself, and is no key of a mapping, no quotation and no file's name.
_NAME = re.compile(r"(?<![\w'\"{])[a-z][a-z0-9_]*(?![\w'\":]|\.\w)")


def in_labels(form: Form, text: str, related: Collection[str] = ()) -> str:
    """The text with each field's label in place of a name such as max_failures.

    Only names are looked up, so this does not depend on how any sentence is worded. A name with no
    underscore, such as acceptable, is also an ordinary word, and is replaced only if it is among
    the `related` parameters that a refusal says it names.
    """

    def label(found: re.Match[str]) -> str:
        name = found[0]
        if name in form.keys and ("_" in name or name in related):
            return f"“{form.label(name)}”"
        return name

    return _NAME.sub(label, text)
