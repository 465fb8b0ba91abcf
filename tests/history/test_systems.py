"""Files with the logs of several systems."""

import pytest

from rdtlib import InputError, history


@pytest.mark.parametrize(
    "text",
    [
        "System,Hours,Event/A,12,Repair/A,40,Repair/A,80,End//B,7,Repair/B,90,End/C,55,End",
        "Asset "
        "ID,Date,Hours,Event/A,2024-01-02,12,Failure/B,2024-01-03,7,Failure/A,2024-02-01,40,Failure"
        "/A,2024-03-01,80,End/B,2024-03-01,90,End/C,2024-03-01,55,End",
        "System ID,Event,Time to Event/A,S,0/A,F,12/A,F,40/A,E,80/B,F,7/B,E,90/C,S,0/C,E,55",
        "unit,time,event/A,12,1/A,40,1/A,80,0/B,7,1/B,90,0/C,55,0",
        "unit,time between failures,event/A,12,F/A,28,F/A,40,End/B,7,F/B,83,End/C,55,End",
    ],
)
def test_several_systems(text, saved):
    found = history.failure_logs(saved(text))
    assert found.systems == ("A", "B", "C") and "3 failures of 3 systems" in str(found)
    assert [(log.times, log.end_time) for log in found.logs] == [
        ((12, 40), 80),
        ((7,), 90),
        ((), 55),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("system,time/A,12/,40/B,7", "row 3.*empty"),
        ("system,time/A,40/A,12/B,7", "row 3.*before 40"),
        ("serial,hours/A,12/B,40/C,77", "lives of separate units"),
        ("system,time,x/A,12,3/A,40,1/B,7,2/B,9,2", "is not used"),
    ],
)
def test_systems_in_doubt(text, cause, saved):
    with pytest.raises(InputError, match=cause):
        history.failure_logs(saved(text))
