"""The verdict on the test that was really run, which may not be the one that was planned."""

from collections.abc import Mapping

from rdtlib._core._results import Sentence, at_least, listed

# A plan's time is shown rounded up to five digits, so a test may run that much longer.
_ROUNDING = 1e-4
Sizes = Mapping[str, tuple[float, float | None]]


class Verdict(Sentence):
    """Whether a finished test `passed`, and why. `followed` is None if that was only assumed.

    One that is short of its plan, and has not yet had too many failures, is not `finished`.
    """

    passed: bool
    reason: str
    followed: bool | None = None
    finished: bool = True

    def _describe(self) -> str:
        word = "passed" if self.passed else "failed" if self.finished else "not passed"
        return f"The test is {word}. {self.reason}"


def judge(
    count: str, within: bool, sizes: Sizes, shown: str, enough: bool, binding: bool = False
) -> Verdict:
    """Judge by the plan's rule if the plan was followed, and otherwise by what the results show.

    Parameters
    ----------
    count, within
        A sentence on the failures, and whether the plan allows them.
    sizes
        By parameter, the size of the test as planned, and as run if that was given.
    shown, enough
        A sentence on what the results show, and whether that meets the requirement.
    binding
        Whether the user set the limit on failures, so that it holds for a larger test too.
    """
    known = {name: (plan, run) for name, (plan, run) in sizes.items() if run is not None}
    short = any(run < plan * (1 - 1e-12) for plan, run in known.values())
    changes = [
        f"{name} {run:,.10g} in place of {f'{plan:,}' if isinstance(plan, int) else at_least(plan)}"
        for name, (plan, run) in known.items()
        if not plan * (1 - 1e-12) <= run <= plan * (1 + _ROUNDING * isinstance(plan, float))
    ]
    unknown = [name for name in sizes if name not in known]
    assumes = unfollowed(unknown) if unknown else ""
    if not changes:
        reason = " ".join(filter(None, [count, assumes, shown]))
        return Verdict(passed=within, reason=reason, followed=None if unknown else True)
    if within and not short:
        passed, outcome = True, f"It was no smaller, so the plan's rule holds. {count}"
    elif enough and binding and not within:
        passed, outcome = False, f"That would do, but max_failures is exceeded. {count}"
    elif passed := enough:
        outcome = f"That meets the requirement. {UNLESS_CHOSEN}"
    else:
        outcome = "That does not meet the requirement."
        outcome += " It is short of the plan, and can still pass if it is completed." * within
    reason = " ".join(filter(None, [differs(listed(changes)), assumes, shown, outcome]))
    return Verdict(passed=passed, reason=reason, followed=False, finished=passed or not within)


UNLESS_CHOSEN = "This holds only if the size of the test was not chosen after seeing its results."


def differs(how: str) -> str:
    """The sentence for a test that was not the planned one."""
    return f"The test that was run differs from the plan, with {how}."


def unfollowed(names: list[str]) -> str:
    """The sentence for results that do not say how large the test was."""
    return f"This assumes that the plan was followed; if it was not, give the {listed(names)} too."


def counted(failures: int, most: int) -> str:
    """The sentence on a count of failures."""
    return f"Failures: {failures:,}, with {most:,} allowed."
