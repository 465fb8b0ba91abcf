"""The ways in which a question can go unanswered."""


class InputError(ValueError):
    """An argument is invalid. The message names it, its value and what is allowed."""


class NoPlanError(Exception):
    """The arguments are valid, but no plan meets them. The message gives the best attainable."""


class RunError(Exception):
    """A notebook or a build stopped for a reason other than its input."""
