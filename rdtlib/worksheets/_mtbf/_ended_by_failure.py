"""The verdict on a test that was to end at a failure, and to pass if that came late enough."""

from rdtlib import exponential
from rdtlib._core._results import sentences
from rdtlib.worksheets._engine import verdict
from rdtlib.worksheets._engine.findings import Doubt, Findings, Status
from rdtlib.worksheets._engine.verdict import Evidence, Size, Verdict

_TIE = 1 - 1e-12  # a bound that equals the requirement meets it, though it may miss by a last bit


def judge(
    findings: Findings,
    plan: exponential.MtbfPlan,
    failures: int | None,
    time: float,
    chosen: bool,
    ended_at_failure: bool,
) -> None:
    """Set the verdict for so many `failures` in a total `time`.

    `chosen` is whether the user chose the plan, and `ended_at_failure` whether the user said that
    this time is that of a failure.
    """
    findings.plan_was_assumed = not chosen
    last = plan.max_failures
    if failures is None:
        findings.verdict = _without_count(findings, plan, time, ended_at_failure)
    elif failures == last:
        evidence = _evidence(plan, failures, time, "failure")
        findings.verdict = Verdict(passed=evidence.sufficient, reason=evidence.text, followed=True)
    elif chosen:
        _judge_off_plan(findings, plan, failures, time)
    else:
        _judge_as_one_sample(findings, plan, failures, time)


def _evidence(plan: exponential.MtbfPlan, failures: int, time: float, ended_by: str) -> Evidence:
    bound = exponential.demonstrated(
        total_time=time,
        failures=failures,
        confidence=plan.confidence,
        ended_by=ended_by,
        acceleration=plan.acceleration,
    )
    return Evidence(str(bound), bound.lower >= plan.mtbf * _TIE)


def _without_count(
    findings: Findings, plan: exponential.MtbfPlan, time: float, ended_at_failure: bool
) -> Verdict:
    """A test that ended too soon has failed. Any other verdict needs the count of failures."""
    findings.object_to_pass(
        Doubt.INCOMPLETE_INPUT,
        "The count of failures was not given, and is never assumed. Give the failures too.",
        either_way=not ended_at_failure,
    )
    evidence = _evidence(plan, plan.max_failures, time, "failure")
    reason = (
        f"If the test ended at failure number {plan.max_failures}, it shows this. {evidence.text}"
    )
    return Verdict(passed=evidence.sufficient, reason=reason)


def _judge_as_one_sample(
    findings: Findings, plan: exponential.MtbfPlan, failures: int, time: float
) -> None:
    """No last failure was named, so nothing shows that this one was fixed as the end beforehand."""
    by_time = _evidence(plan, failures, time, "time")
    findings.verdict = verdict.as_one_sample(findings, by_time)
    if (
        failures
        and not by_time.sufficient
        and _evidence(plan, failures, time, "failure").sufficient
    ):
        findings.object_to_pass(
            Doubt.INCOMPLETE_INPUT,
            f"The results would meet it if the test was planned to end at failure number "
            f"{failures}. If it was, give that as max_failures.",
            either_way=True,
        )


def _judge_off_plan(
    findings: Findings, plan: exponential.MtbfPlan, failures: int, time: float
) -> None:
    """The plan asks only whether its last failure came after the required time."""
    last = plan.max_failures
    too_soon = Size("total_time", plan.total_time, time).is_short
    # Nothing says how such a test ended, so the bound is the lower one, for an end by time.
    evidence = _evidence(plan, failures, time, "time")
    if failures < last:
        status, outcome = verdict.by_plan(within=True, short=too_soon)
    elif too_soon:
        status, outcome = verdict.by_plan(within=False, short=True)
    else:
        status = Status.UNDECIDED
        outcome = (
            f"The verdict depends on when failure number {last} came, which these totals do not "
            f"say. Give that time as time_taken, with {last} as the failures."
        )
    said = [verdict.differs(f"failures {failures:,} in place of {last:,}"), outcome]
    if status is Status.PASSED:
        said.append(evidence.text)
    else:
        said += [verdict.as_if_fixed(evidence), verdict.IF_FIXED]
    findings.verdict = verdict.with_status(status, sentences(*said), followed=False)
    if status is Status.UNDECIDED:
        findings.leave_undecided(findings.verdict, Doubt.ORDER_UNKNOWN, outcome)
