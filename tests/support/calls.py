"""One good call of every method, which the tests then spoil one argument at a time.

A method needs no entry here, because the example in its docstring serves. Write one only if that
example is slow, or leaves out arguments that should be tried too.
"""

import inspect

from rdtlib import Beta, Dirichlet, Gamma
from tests.support.examples import example_call
from tests.support.public import PUBLIC
from tests.support.reference_weibull import NEED, prior

FLAT, SHAPE = Beta(successes=1, failures=1), Gamma(shape=20, rate=13)
GOAL = dict(reliability=0.9, confidence=0.9)
LEVELS, RATES = dict(acceptable=0.9, rejectable=0.6), dict(acceptable_rate=1.0, rejectable_rate=3.0)
LIMITS, TEST = dict(producer_risk=0.1, consumer_risk=0.1), dict(units=30, max_failures=1)
LIFE = dict(life=10.0, shape=2.0, acceleration=1.0, max_failures=1, **GOAL)
MULTI = dict(reliabilities=[0.8, 0.6], max_failures=[1, 2])
PERIODS = MULTI | dict(prior=Dirichlet(failures=(1, 1), survivors=1))
MODES = MULTI | dict(priors=[FLAT, FLAT])
DRAWS = dict(consumer_risk=0.1, draws=1000, seed=1)
ASSURED = dict(reliability=0.6, significance=0.1, design_prior=FLAT)
LIVES = dict(times=[50.0, 90.0], stresses=[27.0, 29.0], prior=prior())
SIMULATED = dict(design_prior=prior(-36), analysis_prior=prior(), requirement=NEED)
SIMULATED |= dict(duration=900.0, confidence=0.9, seed=1)
RUN = dict(simulations=50, workers=1, **SIMULATED)
STAGES = dict(weights=[1.0, 2.0], **LEVELS)
LOG, LOT = dict(times=[5.0, 9.0, 30.0], end_time=40.0), dict(lot_size=40, **GOAL)
MTBFS = dict(acceptable_mtbf=3.0, rejectable_mtbf=1.0)
HEAT = dict(activation_energy=0.7, use_celsius=55.0, test_celsius=125.0)
FITTED = dict(times=[5.0, 9.0, 30.0, 7.0], failed=[True, True, False, True], shape=2.0)
FITTED |= dict(last_seen=[2.0, 1.0, 30.0, 7.0], counts=[1, 2, 1, 1])

# A float is any number, and an int is a count.
CALLS = {
    "Beta": dict(successes=1.0, failures=1.0),
    "Dirichlet": dict(failures=[1.0], survivors=1.0),
    "Gamma": dict(shape=1.0, rate=1.0),
    "Normal": dict(mean=0.0, sd=1.0),
    "BetaMixture": dict(components=[FLAT], weights=[1.0]),
    "HierarchicalBeta": dict(mean=FLAT, weight=SHAPE, units=[5], failures=[1]),
    "binomial.allowed_failures": dict(units=30, **GOAL),
    "binomial.bayesian_plan": dict(reliability=0.9, consumer_risk=0.1, max_failures=1, prior=FLAT),
    "binomial.bayesian_risks": dict(reliability=0.9, prior=FLAT, **TEST),
    "binomial.classical_plan": dict(max_failures=1, **GOAL),
    "binomial.demonstrated": dict(units=30, failures=1, confidence=0.9),
    "binomial.confidence_reached": dict(units=30, failures=1, reliability=0.9),
    "binomial.demonstrated_life": dict(
        units=30, failures=1, duration=5.0, confidence=0.9, shape=2.0, life=3.0, acceleration=2.0
    ),
    "binomial.quality_levels": TEST | LIMITS,
    "binomial.duration_for_units": dict(units=30, **LIFE),
    "binomial.operating_characteristic": dict(reliabilities=[0.9], **TEST),
    "binomial.risks": LEVELS | TEST,
    "binomial.two_risk_plan": LEVELS | LIMITS,
    "binomial.units_for_duration": dict(duration=20.0, **LIFE),
    "multistate.mode_plan": dict(consumer_risk=0.1, **MODES),
    "multistate.mode_risks": dict(units=30, **MODES),
    "multistate.pass_probability": dict(units=30, **MULTI),
    "multistate.period_plan": dict(consumer_risk=0.1, **PERIODS),
    "multistate.period_risks": dict(units=30, **PERIODS),
    "multistate.simulated_mode_plan": MODES | DRAWS,
    "multistate.simulated_period_plan": PERIODS | DRAWS,
    "assurance.curve": dict(units=[30], **ASSURED),
    "assurance.evaluate": dict(units=30, **ASSURED),
    "assurance.plan": dict(assurance=0.2, **ASSURED),
    "weibull.Requirement": dict(life=1.0, reliability=0.5, stress=1.0),
    "weibull.analyse": dict(requirement=NEED, confidence=0.9, **LIVES),
    "weibull.assurance": dict(allocation={27: 2}, **RUN),
    "weibull.compare": dict(allocations=[{27: 2}], **RUN),
    "weibull.plan": dict(stresses=[27.0], assurance=0.3, min_each=1, max_units=9, **RUN),
    "weibull.posterior": dict(draws=8000, seed=1, **LIVES),
    "weibull.smoothed_assurance": dict(allocations=[{27: 2}], replicates=5, **SIMULATED),
    "staged.equal_risks": dict(units=[5, 5], **STAGES),
    "staged.plan": dict(shares=[1.0, 1.0], **STAGES | LIMITS),
    "staged.risks": dict(units=[5, 5], threshold=1.0, **STAGES),
    "growth.fit_grouped": dict(ends=[5.0, 9.0], failures=[3, 1]),
    "growth.fit_power_law": LOG,
    "growth.fit_systems": dict(times=[[5.0, 9.0], [3.0]], end_times=[20.0, 30.0]),
    "growth.mcem": dict(start_shape=1.0, steps=2, draws=10, seed=1, **LOG),
    "exponential.allowed_failures": dict(total_time=50.0, mtbf=10.0, confidence=0.9),
    "exponential.classical_plan": dict(mtbf=10.0, confidence=0.9, max_failures=1),
    "exponential.demonstrated": dict(total_time=50.0, failures=1, confidence=0.9),
    "exponential.bayesian_plan": dict(
        mtbf=10.0, confidence=0.9, max_failures=1, prior=SHAPE, acceleration=2.0
    ),
    "exponential.confidence_reached": dict(
        total_time=50.0, failures=1, mtbf=10.0, acceleration=2.0
    ),
    "exponential.constant_rate": dict(fit=10.0),
    "exponential.quality_levels": dict(total_time=50.0, replacement=False, **TEST | LIMITS),
    "exponential.equal_risk_plan": dict(replacement=False, **RATES | TEST),
    "exponential.maximum_entropy_prior": dict(mean_rate=1.0),
    "exponential.one_risk_plan": dict(risk=0.1, replacement=False, **RATES | TEST),
    "exponential.operating_characteristic": dict(
        duration=1.0, rates=[1.0], replacement=False, **TEST
    ),
    "exponential.posterior": dict(prior=SHAPE, failures=1, total_time=1.0),
    "exponential.risks": dict(duration=1.0, replacement=False, **RATES | TEST),
    "exponential.two_risk_plan": dict(units=3, **RATES | LIMITS),
    "finite_lot.defectives_left": dict(lot_size=40, prior=FLAT, tested=9, failures=1),
    "finite_lot.operating_characteristic": dict(defectives=[3], **LOT),
    "finite_lot.plan": dict(tested=9, failures=1, clean=2, **LOT),
    "finite_lot.stopping_rule": dict(max_failures=1, **LOT),
    "finite_lot.confidence_reached": dict(lot_size=40, units=9, failures=1, reliability=0.9),
    "finite_lot.demonstrated": dict(lot_size=40, units=9, failures=1, confidence=0.9),
    "finite_lot.quality_levels": dict(lot_size=40, **TEST | LIMITS),
    "finite_lot.risks": dict(lot_size=40, **TEST | LEVELS),
    "finite_lot.two_risk_plan": dict(lot_size=40, **LEVELS | LIMITS),
    "acceleration.arrhenius": HEAT,
    "acceleration.inverse_power": dict(exponent=2.0, use=1.0, test=3.0),
    "acceleration.peck": dict(exponent=3.0, use_humidity=0.5, test_humidity=0.85, **HEAT),
    "life.fit": FITTED,
    "life.fit_arrhenius": dict(celsius=[90.0, 90.0, 50.0, 50.0], **FITTED),
    "life.fit_inverse_power": dict(stresses=[9.0, 9.0, 5.0, 5.0], **FITTED),
    "variables.demonstrated": dict(
        values=[1.0, 2.0], confidence=0.9, lower_limit=0.0, upper_limit=5.0, sd=1.0
    ),
    "variables.operating_characteristic": dict(units=9, factor=2.0, reliabilities=[0.9]),
    "variables.tolerance_factor": dict(units=9, two_sided=True, known_sd=False, **GOAL),
    "variables.two_risk_plan": dict(known_sd=False, two_sided=False, **LEVELS | LIMITS),
    "binomial.cheapest_plan": dict(
        reliability=0.8,
        consumer_risk=0.1,
        prior=FLAT,
        unit_cost=1.0,
        redesign_cost=50.0,
        warranty_cost=2.0,
        sales=90.0,
        fixed_cost=3.0,
    ),
    "staged.smallest_plan": dict(shares=[1.0, 1.0], **STAGES | LIMITS),
    "sequential.batch_risks": dict(
        units=[9, 9], max_failures=[0, 2], reject_failures=[2, 3], **LEVELS
    ),
    "sequential.double_plan": LEVELS | LIMITS,
    "sequential.mtbf_plan": dict(max_time=20.0, **MTBFS | LIMITS),
    "sequential.mtbf_risks": dict(accept_times=[2.0, 4.0], reject_times=[0.0, 1.0, 4.0], **MTBFS),
    "sequential.pass_fail_plan": dict(max_units=20, progress=False, **LEVELS | LIMITS),
    "sequential.pass_fail_risks": dict(accept_at=[5, 9], reject_at=[0, 2, 9], **LEVELS),
    "elicit.beta_from_range": dict(worst=0.8, likely=0.9, best=0.99),
    "elicit.beta_from_results": dict(working=18.0, of=20.0),
    "elicit.gamma_from_range": dict(worst=4.0, likely=9.0, best=30.0),
    "elicit.beta_from_mean": dict(mean=0.9, weight=9.0),
    "elicit.beta_from_quantiles": dict(reliabilities=[0.5, 0.9], probabilities=[0.2, 0.8]),
    "elicit.group_precision": dict(ratio=2.0, probability=0.8),
    "elicit.sceptical_beta": dict(reliability=0.9, probability=0.1, failures=2.0),
    "elicit.sceptical_weibull": dict(prior=prior(), requirement=NEED, probability=0.2),
    "elicit.uncertain_group_precision": dict(ratios=[2.85, 20.0], probabilities=[0.75, 0.95]),
    "elicit.weibull_prior": dict(
        stresses=[24.0, 27.0, 30.0],
        lives=[[5000, 20000, 80000], [300, 1000, 3300], [10, 50, 250]],
        shape=SHAPE,
        group_precision=1.0,
        reliability=0.3,
        slope_sd=0.3,
    ),
    "elicit.weibull_shape": dict(ratios=[0.4, 0.6], probabilities=[0.2, 0.8]),
}

# The functions of these packages take files, notebooks or worksheets, and have their own tests.
NOT_METHODS = {"display", "exercises", "history", "notebook", "papers", "worksheets"}
METHODS = [
    name
    for name, thing in PUBLIC.items()
    if inspect.isfunction(thing) and name.split(".")[0] not in NOT_METHODS
]


def good_call(name):
    """The keywords that are written above, or else those of the example in the docstring."""
    if name in CALLS:
        return CALLS[name]
    return example_call(name)
