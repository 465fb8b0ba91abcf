"""Numbers that the sentences of several methods state in the same way."""

from tests.support.result_checks import holds, only_if


def posterior_risks(found, units, risks, limit, asked):
    """Check the fields, and give the numbers that the sentence should have for the risks."""
    named = dict(zip(("consumer_risk", "producer_risk", "pass_probability"), risks, strict=True))
    holds(found, units=units, consumer_risk_limit=limit, **named, **asked)
    return risks[0], *only_if(limit, limit), *risks[1:]


def both_risks(risks, limits=(None, None)):
    """The four fields, and then what is said of the producer and of the consumer."""
    names = "producer_risk", "consumer_risk", "producer_risk_limit", "consumer_risk_limit"
    said = ([risk, limit] if limit else [risk] for risk, limit in zip(risks, limits, strict=True))
    return dict(zip(names, (*risks, *limits), strict=True)), *said


def points(quantile, answers, *also):
    return [([p], quantile(p), answers.get(p)) for p in sorted({*answers, *also})]
