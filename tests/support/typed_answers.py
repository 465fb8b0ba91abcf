"""What a user might type for each question of the form.

A question with no entry here gets the example from its declaration, so a new one needs none.
"""

from rdtlib._app import questions, typed
from rdtlib.worksheets._engine import registry

# By question: its worksheet, and the values of its declared example.
EXAMPLES = {
    question.DECLARATION.name: (worksheet.name, worksheet.example_of(question))
    for worksheet in map(registry.find, registry.NAMES)
    for question in worksheet.questions
}


def typed_example(name):
    """The texts that fill a question's form with its declared example."""
    form, texts = questions.ALL[name], {}
    for key, value in form.declaration.example.items():
        texts |= typed.texts(key, form.parameters[key].kind, value)
    return texts


LIVES = "5000 20000 80000 300 1000 3300 10 50 250"
GOAL = dict(reliability="90%", confidence="0,9")
TWO = GOAL | dict(acceptable="98%", producer_risk="10%")
LEVELS = dict(acceptable="0.9", rejectable="0.6")
RISKS = LEVELS | dict(producer_risk="0.2", consumer_risk="0.1")
MTBF = dict(mtbf="1,000", confidence="90%")
MTBFS = dict(acceptable_mtbf="3000", rejectable_mtbf="1000")
LIFE = GOAL | dict(life="1000", max_failures="0", shape="2")
STATES = dict(reliabilities="0,9 0,8", max_failures="1, 2", consumer_risk="10%")
LOT = dict(lot_size="100", max_defectives="5", confidence="90%")
COSTS = dict(unit_cost="100", redesign_cost="50 000", warranty_cost="50", sales="5,000")
TYPED = {
    "units": GOAL | dict(max_failures="0"),
    "fair": TWO,
    "failures": GOAL | dict(units="100"),
    "cheapest": GOAL | COSTS | dict(prior="19 of 20 working"),
    "assurance": dict(reliability="90%", significance="5%", assurance="60%")
    | {"design_prior.worst": "90%", "design_prior.likely": "97%", "design_prior.best": "99.5%"},
    "periods": STATES | {"prior.failures": "0.5 0.5", "prior.survivors": "10"},
    "modes": STATES | dict(mode_priors="9 of 10 working\n18 of 20 working"),
    "stages": RISKS | dict(shares="1 1"),
    "given-stages": LEVELS | dict(units="5 5"),
    "hours": MTBF | dict(max_failures="2"),
    "units-for-hours": MTBF | dict(max_failures="2", duration="500"),
    "fair-hours": MTBF | dict(acceptable_mtbf="3000", producer_risk="10%"),
    "failures-in-hours": MTBF | dict(total_time="9000"),
    "duration": LIFE | dict(units="10"),
    "units-for-life": LIFE | dict(duration="1500"),
    "stresses": dict(life="1000", reliability="50%", stress="25", confidence="80%")
    | dict(assurance="50%", stresses="26 28", shares="1 1", simulations="100")
    | {"design_prior.stresses": "24 27 30", "design_prior.lives": LIVES}
    | {"design_prior.ratios": "0.46 0.52 0.57", "design_prior.batches": "2"},
    "sequential": RISKS,
    "batches": RISKS,
    "sequential-hours": MTBFS | dict(producer_risk="20%", consumer_risk="20%"),
    "lot": LOT | dict(max_failures="2"),
    "fair-lot": dict(lot_size="100", acceptable_defectives="1", rejectable_defectives="8")
    | dict(producer_risk="5%", confidence="95%"),
    "lot-step": LOT | dict(tested="23", failures="1"),
    "k-factor": GOAL | dict(units="10"),
    "fair-measured": TWO,
    "risks": dict(units="68", max_failures="2"),
    "risks-of-life": dict(units="10", duration="1500", max_failures="1", life="1000", shape="2"),
    "risks-of-hours": dict(total_time="9400", max_failures="5"),
    "risks-of-sample": dict(lot_size="100", units="46", max_failures="1"),
    "risks-of-batches": LEVELS | dict(units="5 5 5", max_failures="# 1 3", reject_failures="3 3 4"),
    "risks-of-chart": LEVELS | dict(accept_at="6 10", reject_at="- 1 10"),
    "risks-of-timed-chart": MTBFS
    | dict(accept_times="2670 4320 4500", reject_times="- - 360 4500"),
    "shown": dict(units="22", failures="0", confidence="90%"),
    "shown-hours": dict(total_time="5000", failures="4", confidence="60%"),
    "shown-life": dict(units="10", duration="500", failures="1", confidence="90%", shape="2"),
    "shown-lot": dict(lot_size="60", tested="15", failures="0", confidence="95%"),
    "shown-measured": dict(values="10,1 9,8 10,4 10,0 9,7", confidence="90%", lower_limit="9"),
    "lives": dict(times="300 400 800 900 1200", failed="1 1 1 1 0"),
    "growth": dict(times="10 40 150 400 900", end_time="1000"),
}
TYPED |= {name: typed_example(name) for name in questions.ALL if name not in TYPED}
