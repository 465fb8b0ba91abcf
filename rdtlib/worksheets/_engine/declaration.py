"""What a question declares about itself.

The fields of the form, the text of `rdt list` and the refusal of a value that would go unused all
follow from this one declaration.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Any

from rdtlib.worksheets._engine.parameters import Parameter

Way = tuple[Parameter[Any], ...]  # parameters that are given together


@dataclass(frozen=True)
class Choice:
    """Several ways to say one thing, of which the user gives one."""

    ways: tuple[Way, ...]


Fields = Sequence[Parameter[Any] | Choice]


def either(*ways: Parameter[Any] | Sequence[Parameter[Any]]) -> Choice:
    """A choice between parameters. A list among the `ways` holds those that go together."""
    return Choice(tuple((way,) if isinstance(way, Parameter) else tuple(way) for way in ways))


class Topic(Enum):
    """The headings under which the form lists its questions, in order."""

    PASS_FAIL = "Plan a test in which each unit works or fails"
    LIFE = "Plan a test of a life, an MTBF or a failure rate"
    SEQUENTIAL = "Plan a test that stops early"
    INSPECTION = "Plan an inspection"
    GIVEN_PLAN = "We were handed a plan"
    RESULTS = "We already have results"


@dataclass(frozen=True, kw_only=True)
class Declaration:
    """A question's wording, and the parameters that it needs and accepts.

    Attributes
    ----------
    name : str
        Its name in the form's address. It is unique among all questions.
    words : str
        The question as an engineer would ask it.
    topic, rank
        Where the form lists it. A question with no rank comes last under its topic.
    find : sequence of str
        The values of the worksheet's `find` that ask it. Empty if it is the only question there.
    when : str
        If several questions share a `find`, the words that tell this one apart, such as "with a
        duration". `Question.applies` makes that choice.
    needs : fields
        What must be filled in before the form gives an answer.
    may, lists, stress, prior, history, search, results : fields
        What else it accepts, by the section of the form that holds it.
    unlisted : sequence of Parameter
        What it accepts from the command line and from Python, but has no field for.
    takes_for_granted : mapping
        Parameters that it does not use, but accepts with the one value that it presumes anyway.
    starts_at : mapping
        What a new form already has in a field, by parameter. Other fields start empty.
    requirement : sequence of Parameter
        What a verdict is given against. The verdict names any of these that were only assumed.
    example : mapping
        Values that ask this question. `rdt list` shows them, and the tests solve them, fill them
        into the form and check each line of the report's calculation.
    """

    name: str
    words: str
    topic: Topic
    rank: int = 100
    find: Sequence[str] = ()
    when: str = ""
    needs: Fields
    may: Fields = ()
    lists: Fields = ()
    stress: Fields = ()
    prior: Fields = ()
    history: Fields = ()
    search: Fields = ()
    results: Fields = ()
    unlisted: Sequence[Parameter[Any]] = ()
    takes_for_granted: Mapping[Parameter[Any], object] = field(default_factory=dict)
    starts_at: Mapping[Parameter[Any], str] = field(default_factory=dict)
    requirement: Sequence[Parameter[Any]] = ()
    example: Mapping[str, object]

    @property
    def position(self) -> tuple[int, int, str]:
        """The key that sorts questions into the order of the form."""
        return list(Topic).index(self.topic), self.rank, self.name

    @cached_property
    def sections(self) -> dict[str, list[Choice]]:
        """The fields of each section. A lone parameter is a choice with only one way."""
        declared = {
            "needs": self.needs,
            "may": self.may,
            "lists": self.lists,
            "stress": self.stress,
            "prior": self.prior,
            "history": self.history,
            "search": self.search,
            "results": self.results,
        }
        return {
            section: [one if isinstance(one, Choice) else either(one) for one in fields]
            for section, fields in declared.items()
            if fields
        }

    @cached_property
    def parameters(self) -> dict[str, Parameter[Any]]:
        """Every parameter that the question may use, by name."""
        found = {}
        for parameter in (*self._in_sections(), *self.unlisted):
            found[parameter.name] = parameter
            if parameter.columns:
                found[parameter.columns.name] = parameter.columns
        return found

    def _in_sections(self) -> Iterator[Parameter[Any]]:
        for choices in self.sections.values():
            for choice in choices:
                for way in choice.ways:
                    yield from way
