"""Questions as engineers put them to the worksheets, with their known answers."""

import math

from scipy import stats

OVEN = dict(activation_energy=0.7, use_celsius=55, test_celsius=125)
BURN_IN = dict(units=77, duration=1000, confidence=0.6, **OVEN)
BOTH = dict(producer_risk=0.05, confidence=0.95)
LOT = dict(lot_size=100, acceptable_defectives=1, rejectable_defectives=8, **BOTH)
MEASURED = dict(acceptable=0.95, reliability=0.85, producer_risk=0.05, confidence=0.925)
GAMMA = dict(mtbf=600, confidence=0.8, max_failures=2)
COSTS = dict(unit_cost=100, redesign_cost=50_000, warranty_cost=50, sales=5000)
LEVELS = dict(acceptable=0.95, rejectable=0.85)
CONTRACT = dict(
    acceptable_mtbf=3,
    rejectable_mtbf=1,
    accept_times=[2.67, 4.32, 4.5],
    reject_times=[None, None, 0.36, 4.5],
)
KNOWN = [
    (
        "plan-pass-fail",
        dict(
            find="cheapest",
            reliability=0.85,
            confidence=0.9,
            prior="18 of 20 working",
            failures=4,
            **COSTS,
        ),
        dict(units=26, max_failures=4),
    ),
    (
        "plan-staged",
        dict(find="smallest", rejectable=0.6, shares=[1, 1], failures=[3, 1]),
        dict(units=(7, 8), producer_risk=0.1968, consumer_risk=0.09407),
    ),
    (
        "plan-sequential",
        dict(max_units=90, tested=30, failed_at=[4, 9], **LEVELS),
        dict(fixed_length=60, cap=90),
    ),
    (
        "plan-sequential",
        dict(find="batches", tested=10, failures=0, **LEVELS),
        dict(fixed_length=60),
    ),
    (
        "plan-sequential",
        dict(units=[51, 51], max_failures=[1, 4], acceptable=0.982, rejectable=0.915),
        dict(mean_if_acceptable=62.8),
    ),
    (
        "plan-sequential",
        dict(total_time=3, failed_at=[], producer_risk=0.2, **CONTRACT),
        dict(producer_risk=0.1825, consumer_risk=0.1926),
    ),
    (
        "plan-sequential",
        dict(acceptable_mtbf=3000, rejectable_mtbf=1000),
        dict(producer_risk=0.1, consumer_risk=0.1, fixed_length=9274.7),
    ),
    ("plan-mtbf", dict(max_failures=0, duration=500), dict(units=5)),
    (
        "plan-mtbf",
        dict(
            find="shown", total_time=1909.03, failures=2, confidence=0.8, prior="2 failures in 1400"
        ),
        dict(posterior_lower=600),
    ),
    (
        "plan-pass-fail",
        dict(find="shown", units=10, failures=0, prior="1 failure in 20"),
        dict(posterior_lower=0.05 ** (1 / 29)),
    ),
    (
        "plan-pass-fail",
        dict(find="shown", units=22, failures=0, confidence=0.9),
        dict(lower=0.9006),
    ),
    (
        "plan-pass-fail",
        dict(find="shown", units=22, failures=0, reliability=0.9),
        dict(confidence_reached=1 - 0.9**22),
    ),
    (
        "plan-pass-fail",
        dict(find="shown", failures=0, distribution="exponential", **BURN_IN),
        dict(fit=153.3),
    ),
    (
        "plan-pass-fail",
        dict(find="shown", units=10, failures=0, duration=2000, shape=2, b10_life=1000),
        dict(confidence_reached=1 - 0.9**40),
    ),
    (
        "plan-pass-fail",
        dict(find="risks", units=68, max_failures=2, **BOTH),
        dict(aql=0.98787, rql=0.9103),
    ),
    (
        "plan-pass-fail",
        dict(
            find="risks",
            units=5,
            max_failures=0,
            duration=2,
            life=1,
            shape=2,
            reliability=0.9,
            acceptable=0.99,
        ),
        dict(consumer_risk=0.9**20, producer_risk=1 - 0.99**20, rql=0.1 ** (1 / 20)),
    ),
    (
        "plan-pass-fail",
        dict(find="units-for-duration", mean_life=75, shape=1.5, duration=60, max_failures=0),
        dict(units=5),
    ),
    (
        "plan-pass-fail",
        dict(
            find="duration-for-units", units=77, fit=153.26, max_failures=0, confidence=0.6, **OVEN
        ),
        dict(duration=1000),
    ),
    ("plan-pass-fail", dict(reliability=0.9, prior="like 18 of 20 working"), dict(units=37)),
    (
        "plan-mtbf",
        dict(find="shown", total_time=5000, failures=4, confidence=0.6),
        dict(lower=954.81),
    ),
    ("plan-mtbf", dict(find="shown", total_time=1e6, failures=0), dict(lower=1e6 / math.log(10))),
    ("plan-mtbf", dict(find="shown", failures=0, **BURN_IN), dict(fit=153.3)),
    (
        "plan-mtbf",
        dict(fit=153.26, max_failures=0, confidence=0.6, **OVEN),
        dict(total_time=77_000),
    ),
    (
        "plan-mtbf",
        dict(
            find="risks", total_time=9400, max_failures=5, failure_rate=1e-3, acceptable_mtbf=3000
        ),
        dict(consumer_risk=stats.poisson.cdf(5, 9.4), producer_risk=stats.poisson.sf(5, 9.4 / 3)),
    ),
    ("plan-mtbf", dict(prior={"shape": 2, "rate": 1400}, **GAMMA), dict(total_time=1909.0)),
    ("plan-mtbf", dict(prior="2 failures in 1,400 hours", **GAMMA), dict(total_time=1909.0)),
    ("plan-mtbf", dict(prior={"shape": 2, "rate": 14_000}, **GAMMA), dict(total_time=0)),
    ("plan-lot", dict(find="two-risks", **LOT), dict(units=46, max_failures=1)),
    (
        "plan-lot",
        dict(find="two-risks", lot_size=100, acceptable=0.99, reliability=0.92, **BOTH),
        dict(units=46),
    ),
    (
        "plan-lot",
        dict(find="risks", units=46, max_failures=1, **LOT),
        dict(consumer_risk=stats.hypergeom.cdf(1, 100, 8, 46), producer_risk=0, rql=0.92),
    ),
    ("plan-lot", dict(lot_size=1000, max_defectives=0, confidence=0.95), dict(accept_at=(950,))),
    ("plan-lot", dict(lot_size=1000, reliability=1, confidence=0.95, find="step"), dict(units=950)),
    ("plan-lot", dict(lot_size=60, max_defectives=7), dict(max_defectives=7)),
    (
        "plan-lot",
        dict(find="shown", lot_size=60, tested=15, failures=0, confidence=0.95),
        dict(most_defectives=9),
    ),
    ("plan-measured", dict(units=43, confidence=0.99), dict(factor=1.873954, pass_fail_units=44)),
    ("plan-measured", dict(units=43, confidence=0.99, two_sided=True), dict(factor=2.222825)),
    ("plan-measured", MEASURED, dict(units=49)),
    ("plan-measured", dict(known_sd=True, **MEASURED), dict(units=26)),
    ("plan-measured", dict(mean=10, sd=2, units=10, upper_limit=14.70928), dict(lower=0.9)),
    (
        "fit-life",
        dict(times=[30, 40], failed=[0, 0], shape=2),
        dict(life_lower=50 * (math.log(0.9) / math.log(0.1)) ** 0.5),
    ),
    (
        "fit-life",
        dict(times=[7764.5, 100], celsius=[55, 125], shape=1),
        dict(activation_energy=0.7, scale=7764.5),
    ),
    (
        "fit-growth",
        dict(ends=[62, 100, 187, 210, 350, 500], failures=[12, 6, 15, 3, 18, 16]),
        dict(shape=0.8136, scale=0.4459 ** (-1 / 0.8136)),
    ),
]
