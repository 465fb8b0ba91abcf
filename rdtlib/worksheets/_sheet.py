"""What every worksheet has: its parameters, its answer, and the data of its report."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, ClassVar

from scipy import special

from rdtlib._core import _checks
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import Sentence, percent, stated
from rdtlib._numerics._search import meets
from rdtlib._priors import Beta
from rdtlib.worksheets import _verdict, _words
from rdtlib.worksheets._inputs import DOCUMENT, SAVED, Inputs, Parameter

AQL_RISK = 0.05  # the usual producer's risk at the acceptable quality level
Risks = dict[str, tuple[float, str]]  # by name: the value, and its definition


@dataclass(frozen=True)
class Curve:
    """Chances of passing, or what the `ylabel` says, against `x`, with some places marked."""

    xlabel: str
    x: Any
    curves: Mapping[str, Any]
    marks: Mapping[str, float]
    caption: str = "The operating characteristic."
    ylabel: str = "Chance of passing"


@dataclass(frozen=True)
class Plot:
    """Data beside the model that was fitted to them.

    Attributes
    ----------
    paper : str
        The distribution that the axes make straight, or "log" for two log axes.
    series : mapping
        By label: the x and y of the points, and those of the model's line.
    """

    xlabel: str
    ylabel: str
    paper: str
    series: Mapping[str, tuple[Any, Any, Any, Any]]
    caption: str
    marks: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Chart:
    """The boundaries of a sequential test, by failures from 0, and the path of any results."""

    xlabel: str
    accept: Sequence[float]
    reject: Sequence[float]
    seen: Sequence[tuple[float, int]]


@dataclass(frozen=True)
class Table:
    """Rows of ready text, by their `heading`."""

    caption: str
    heading: str
    rows: Mapping[str, Mapping[str, str]]
    note: str = ""


@dataclass(frozen=True)
class Plans:
    """The plan that `make` gives for each option. An option may also be a ready call."""

    caption: str
    make: Callable[[Any], object]
    options: Mapping[str, Any]
    note: str = ""

    def calls(self) -> dict[str, Callable[[], object]]:
        """A call for each row."""
        return {k: v if callable(v) else partial(self.make, v) for k, v in self.options.items()}


class Worksheet(ABC):
    """One problem. It takes all that it uses from its inputs first, and is then solved."""

    PARAMETERS: ClassVar[dict[str, Parameter]]
    REQUIREMENT: ClassVar[tuple[str, ...]] = ()  # the parameters that a verdict is given against
    QUESTIONS: ClassVar[
        Mapping[str, type["Worksheet"]]
    ] = {}  # those of `find` with their own sheet
    PRIOR: ClassVar[type[Any]] = Beta  # what a prior in words becomes

    plan: Any
    verdict: Any = None
    command = ""  # the one to run next

    def __init_subclass__(cls) -> None:
        if "PARAMETERS" in vars(cls):
            cls.PARAMETERS |= DOCUMENT | ({"saved_plan": SAVED} if cls.REQUIREMENT else {})

    def __init__(self, inputs: Inputs, progress: bool) -> None:
        self.inputs, self.progress = inputs, progress
        self.read: list[str] = []  # what came from each file
        self.notes: list[str] = []  # cautions
        self.plan_remarks: list[str] = []  # these belong in the plan's own sentence
        self.plan_fields: dict[str, object] = {}  # and these are the numbers that they state
        self.verdict_remarks: list[str] = []
        self.take(inputs)
        if inputs.given("fit"):
            self.unit_of_time("hours")

    @abstractmethod
    def take(self, inputs: Inputs) -> None:
        """Check the values that this question uses."""

    @abstractmethod
    def solve(self) -> None:
        """Set the `plan`, and the `verdict` if there are results."""

    def details(self) -> list[Sentence | str]:
        """Further results, for below the inputs."""
        return []

    def plots(self) -> Sequence[Any]:
        """The data beside their model, or the plan as it is taken to the test floor."""
        return []

    def risks(self) -> tuple[Risks, Curve | str]:
        """The plan's risks, and its curve or the reason that there is none."""
        return {}, ""

    @abstractmethod
    def alternatives(self) -> Iterator[Plans | Table | Curve | str]:
        """Other answers, and how much this one leans on what it assumes."""

    def without_prior(self) -> Sentence:
        """The classical plan, for a worksheet that takes a prior in words."""
        raise NotImplementedError

    def note_words(self) -> None:
        """Say what each prior in words became, and what the plan is without it."""
        used = self.inputs.used
        priors = (key for key in used if "prior" in key and used[key])
        if said := [one for key in priors for one in _words.became(self.PRIOR, key, used[key])]:
            self.notes += [*said, f"Without a prior: {brief(self.without_prior)}"]

    def note(self, caution: str) -> None:
        """Add a caution, unless it is empty."""
        self.notes += [caution] * bool(caution)

    def unit_of_time(self, named: str) -> str:
        """The user's word for it, or else the one that a file has `named`."""
        unit: str = self.inputs.stated("time_unit") or named
        if named and unit != named:
            from rdtlib.history._headers import TIME_UNITS  # slow to load

            said = f"The input is in {named}, but time_unit says {unit}. Nothing was converted."
            self.note(said * (TIME_UNITS.get(unit.lower(), unit) != named))
        return unit

    def chose_failures(self) -> bool:
        """Whether a test of the user's is being planned with an assumed limit on failures."""
        given = self.inputs.given
        return not (self.inputs.example or given("max_failures") or given("failures"))

    def note_strong_prior(self, short: float, limit: float) -> None:
        """Caution if the prior's own chance of falling `short` is within the risk's limit."""
        if short <= limit:
            self.note(
                f"The prior alone leaves a chance of only {percent(short)} of falling short, so a "
                "pass rests on it more than on the test."
            )

    def judge_count(self, failures: int, sizes: _verdict.Sizes, shown: str, enough: bool) -> None:
        """Set the verdict of a plan that allows so many failures, as `_verdict.judge` gives it."""
        most, binding = self.plan.max_failures, self.inputs.given("max_failures")
        count = _verdict.counted(failures, most)
        self.verdict = _verdict.judge(count, failures <= most, sizes, shown, enough, binding)

    def remark_on_hollow_pass(self, short: float) -> None:
        """A posterior risk is a mean over all passes, and the narrowest can be far worse."""
        if self.verdict.passed and short > 0.5:
            self.verdict_remarks.append(
                "So the product more likely than not falls short. Do not accept it on this pass."
            )

    def remark_on_limit(self, party: str, risk: float, limit: float, remedy: str) -> None:
        """Say whether a limit that the search did not aim at is met."""
        met = bool(meets(risk, limit))
        self.plan_remarks.append(
            f"The {party}'s risk of {percent(risk)} {'meets' if met else 'does not meet'} its "
            f"limit of {stated(limit)}.{f' {remedy}' * (not met)}"
        )


def command(name: str, parameters: Mapping[str, object]) -> str:
    """The command line for a worksheet, with parameters that are plain words and numbers."""
    pairs = (f"-p {k} {v if isinstance(v, str) else f'{v:.12g}'}" for k, v in parameters.items())
    return f"rdt solve {name} {' '.join(pairs)}"


def brief(answer: Callable[[], object]) -> str:
    """The part of another answer that says how large its test is, or what it shows."""
    try:
        said = str(answer())
    except NoPlanError as error:
        return f"There is no plan. {str(error).split('. ')[0]}."
    if said.startswith(("Test ", "With ", "No test ")):
        return said.split(". ")[0].removesuffix(".") + "."
    return said.split(" This assumes an acceleration")[0]


def strengths(prior: Any) -> dict[str, Any]:
    """A prior, and the same at half and twice its weight."""
    factors = {"Half the weight": 0.5, "This prior": 1, "Twice the weight": 2}
    if isinstance(prior, tuple | list):  # one for each failure mode
        return {label: tuple(one.weighted(k) for one in prior) for label, k in factors.items()}
    return {label: prior.weighted(factor) for label, factor in factors.items()}


def nearby(most: int, top: int = _checks.MOST_FAILURES) -> dict[str, int]:
    """Allowed failures on either side of a plan's."""
    counts = range(max(most - 2, 0), min(most + 2, top) + 1)
    return {"This plan" if c == most else f"{c - most:+}".replace("-", "−"): c for c in counts}


def passed_at(units: int, most: int, risk: float) -> float:
    """The reliability that fails a pass/fail test so often. Any passes one that all may fail."""
    return float(1 - special.betaincinv(most + 1, units - most, risk)) if units > most else 0.0


def producers(level: str, risk: float, stated: bool) -> Risks:
    """The producer's risk at a good product's `level`; or at the AQL, if none was `stated`."""
    if stated:
        return {"Producer's, classical": (risk, f"The chance of a fail at {level}.")}
    meaning = f"No good level was given. This is the chance of a fail at {level}, and a product "
    return {"Producer's, at the AQL": (risk, meaning + "that is worse fails more often.")}
