"""The ways in which a question can go unanswered."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Option:
    """One way to settle a doubt: give the `parameter` this `value`.

    The `description` says in a few words when that is the right thing to do.
    """

    description: str
    parameter: str
    value: object


@dataclass(frozen=True, kw_only=True)
class Fault:
    """What a form needs to know in order to show a refusal beside the field at fault.

    Attributes
    ----------
    text : str
        The refusal without the parameter's name and without its options, since a form shows both
        in its own way. If it is empty, the form shows the whole message.
    missing : bool
        Whether a value is still to be given, as opposed to being wrong.
    related : tuple of str
        Any other parameters that the refusal names.
    """

    text: str = ""
    missing: bool = False
    related: tuple[str, ...] = ()


class InputError(ValueError):
    """An argument is invalid. The message names it, its value and what is allowed.

    Attributes
    ----------
    parameter : str or None
        The name of the argument at fault, or None if no single argument is.
    options : tuple
        The ways to settle a doubt, if there are any. Each has a `description` of when it is the
        right one, and the `parameter` and `value` with which to call again.
    """

    def __init__(
        self,
        *args: object,
        parameter: str | None = None,
        options: Iterable[Option] = (),
        _fault: Fault | None = None,
    ) -> None:
        super().__init__(*args)
        self.parameter = parameter
        self.options = tuple(options)
        self._fault = _fault or Fault()


class NoPlanError(Exception):
    """The arguments are valid, but no plan meets them. The message gives the best attainable."""


class RunError(Exception):
    """A notebook or a build stopped for a reason other than its input."""
