"""The worksheet `plan-sequential`."""

import pytest

from rdtlib import InputError, worksheets
from tests.support.known_answers import CONTRACT, LEVELS


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (dict(acceptable=0.99), "rejectable is needed"),
        (dict(failures=2, **LEVELS), "tested is needed"),
        (dict(accept_at=[9], **LEVELS), "reject_at is needed"),
        (dict(max_time=9, **CONTRACT), "no boundaries given"),
        (dict(acceptable=0.9, **CONTRACT), "pass-fail or batches"),
    ],
)
def test_refusals(values, cause):
    with pytest.raises(InputError, match=cause):
        worksheets.solve("plan-sequential", **values)
