"""The statements in the text of Chen, Lu and Li (2017), tested on the chapter's exact results."""

import itertools
from typing import Any

import numpy as np
from scipy import stats

from rdtlib import binomial, multistate
from rdtlib._papers.chen import Chen
from rdtlib._results import listed, percent


def judge(paper: Chen, tables: dict[int, Any], figures: dict[int, Any]) -> None:
    """Record a verdict on each claim. The arguments hold the exhibits' data, by number."""
    _one_requirement(paper, tables[1])
    _scenarios(paper, tables[3], figures[3], figures[4])
    _shares(paper, figures[5])
    _priors(paper, figures[6], figures[7])
    _modes(paper, tables[6], figures[8], figures[9])
    _appendix(paper)


def _rises(values: Any, axis: int = -1) -> bool:
    """Whether the values never fall, and end above where they start."""
    steps = np.diff(values, axis=axis)
    return bool((steps >= 0).all() and (steps.sum(axis=axis) > 0).all())


def _one_requirement(paper: Chen, table1: Any) -> None:
    flat = paper.betas[0]
    risks = [
        binomial.bayesian_risks(units=n, reliability=0.8, max_failures=2, prior=flat).consumer_risk
        for n in range(2, 51)
    ]
    paper.claim(
        "text",
        "For a fixed c, the risk rises with n.",
        f"It falls: for c = 2, from {percent(risks[0])} at n = 2 to {percent(risks[-1])} at 50.",
        _rises(risks),
        explained=_rises(risks[::-1]),
        cause="wording",
    )
    none = table1.iloc[0].tolist()
    paper.claim(
        "table-1",
        "Beta(2, 18) needs fewer units than the flat prior, and the other three need more.",
        f"With c = 0 the five priors need {listed(none)}.",
        none[1] < none[0] < min(none[2:]),
    )
    spreads = [prior.sd for prior in paper.betas[:0:-1]]
    paper.claim(
        "figure-1",
        "The spread narrows from Beta(10, 10) to Beta(2, 18).",
        f"The deviations are {listed(f'{sd:.3f}' for sd in spreads)}.",
        _rises(spreads[::-1]),
    )
    given = binomial.bayesian_risks(units=81, reliability=0.9, max_failures=5, prior=flat)
    paper.claim(
        "table-2",
        "81 units with c = 5 show R = 0.9 at a risk within 5%.",
        f"Their risk is {percent(given.consumer_risk)}.",
        given.consumer_risk <= 0.05,
    )


def _scenarios(paper: Chen, table3: Any, by_c2: Any, by_c1: Any) -> None:
    extra = table3[["Scenario I", "Scenario II"]].min(axis=1) - table3["R₂ only"]
    paper.claim(
        "table-3",
        "Two requirements cost more units than one; with 5 failures, at least 20 against 18.",
        f"They cost at least {extra.min()} more; with 5 failures, "
        f"{table3.loc[0, 5, 5].iloc[0]} against {table3.loc[0, 5, 5].iloc[2]}.",
        extra.min() > 0 and table3.loc[0, 5, 5].tolist() == [20, 20, 18],
    )
    rising = sum(map(_rises, by_c2.values()))
    paper.claim(
        "figure-3",
        "Units grow with c₂, and the scenarios coincide when c₁ = 0.",
        f"{rising} of {len(by_c2)} curves rise; at c₁ = 0 they differ by "
        f"{abs(by_c2['I', 0] - by_c2['II', 0]).max()}.",
        rising == len(by_c2) and (by_c2["I", 0] == by_c2["II", 0]).all(),
    )
    first, second = by_c2["I", 4], by_c2["II", 4]
    paper.claim(
        "figure-3",
        "With c₁ = 4, Scenario II is flat up to c₂ = 4 and then rises.",
        f"It runs {listed(second[:7])}.",
        np.ptp(second[:5]) <= 1 and _rises(second[4:]),
    )
    ends = np.sign(first - second)[[0, -1]].tolist()
    paper.claim(
        "figure-3",
        "Scenario I needs more units than Scenario II for small c₂, and fewer for large c₂.",
        f"The reverse. With c₁ = 4: {first[0]} against {second[0]} at c₂ = 0, and {first[-1]} "
        f"against {second[-1]} at c₂ = 10.",
        ends == [1, -1],
        explained=ends == [-1, 1],
        cause="wording",
    )
    gaps = {name: (by_c1[name, 6] - by_c1[name, 1])[[0, -1]] for name in ("I", "II")}
    paper.claim(
        "figure-4",
        "Units grow with c₁. The curves draw together under Scenario II, less so under I.",
        "From c₁ = 0 to 10, the outer curves' gap goes from {} to {} under II, and from {} to {} "
        "under I.".format(*gaps["II"], *gaps["I"]),
        all(map(_rises, by_c1.values())) and gaps["II"][1] < min(gaps["II"][0], gaps["I"][1]),
    )


def _shares(paper: Chen, curves: Any) -> None:
    first, second = curves["I", 20], curves["II", 20]
    paper.claim(
        "figure-5",
        "As c₁ takes more of the total, Scenario I rises and Scenario II dips before it rises.",
        f"For a total of 20, Scenario I goes from {first[0]} to {first[-1]}; Scenario II from "
        f"{second[0]} down to {second.min()} and up to {second[-1]}.",
        all(
            _rises(curves["I", total]) and 0 < curves["II", total].argmin() < total
            for total in (15, 20)
        ),
    )
    cheaper, dearer = np.flatnonzero(second < first), np.flatnonzero(second > first)
    where = f"c₁ = {cheaper.min()} to {cheaper.max()} of 20, and more from c₁ = {dearer.min()}."
    small_first = cheaper.max() < dearer.min()
    paper.claim(
        "figure-5",
        "Scenario II needs fewer units when c₁ is large and c₂ small.",
        f"With c₁ and c₂ swapped: it needs fewer for {where}",
        cheaper.min() > dearer.max(),
        explained=small_first,
        cause="wording",
    )
    paper.claim(
        "text",
        "The conclusion: Scenario II is the cheaper only when few early failures are allowed.",
        f"It needs fewer units for {where}",
        small_first,
    )


def _priors(paper: Chen, figure6: Any, figure7: Any) -> None:
    def below(rows: Any) -> list[str]:
        return list(rows.columns[rows.lt(rows.iloc[:, 0], axis=0).all()])

    for number, rows in ((6, figure6), (7, figure7)):
        others = rows.drop(columns=["(1, 1, 1)", "(3, 3, 24)"] + ["(3, 12, 15)"] * (number == 7))
        margin = others.sub(rows["(1, 1, 1)"], axis=0).min().min()
        paper.claim(
            f"figure-{number}",
            "Dirichlet(3, 3, 24) lies below the flat prior, and the others above it"
            + (", with the one exception that follows." if number == 7 else "."),
            f"Below throughout: {listed(below(rows))}. The others are at least {margin} above.",
            "(3, 3, 24)" in below(rows) and margin > 0,
        )
    special, flat = figure7["(3, 12, 15)"], figure7["(1, 1, 1)"]
    paper.claim(
        "figure-7",
        "Dirichlet(3, 12, 15) lies below the flat prior for every c₁.",
        f"For {(special < flat).sum()} of {len(flat)} values. At c₁ = 0 it needs "
        f"{special.iloc[0]} against {flat.iloc[0]}, much as in the printed Table 5.",
        "(3, 12, 15)" in below(figure7),
        cause="overstated",
    )


def _modes(paper: Chen, table6: Any, figure8: Any, figure9: Any) -> None:
    flat = table6.iloc[:, 0]
    steps = [
        flat[later] - flat[earlier]
        for earlier, later in itertools.permutations(flat.index, 2)
        if min(np.subtract(later, earlier)) == 0
    ]
    paper.claim(
        "table-6",
        "Under flat priors, units grow with either limit while the other is fixed.",
        f"They fall in {sum(step < 0 for step in steps)} of {len(steps)} comparisons.",
        min(steps) >= 0,
    )
    equal, unequal = figure8.iloc[:, 0].to_numpy(), figure9.iloc[:, 0].to_numpy()
    paper.claim(
        "figure-8",
        "Under flat priors the curve is symmetric, and lowest at c₁ = c₂ = 3.",
        f"It runs {listed(equal)}.",
        (equal == equal[::-1]).all() and equal[3] == equal.min(),
    )
    hopeful, doubtful = equal - figure8.iloc[:, 1], figure8.iloc[:, 3] - equal
    paper.claim(
        "figure-8",
        "Beta(2, 18) for both modes lowers the curve, and Beta(10, 15) raises it.",
        f"By at least {hopeful.min()} and {doubtful.min()} units.",
        min(hopeful.min(), doubtful.min()) > 0,
    )
    paper.claim(
        "figure-9",
        "With unequal requirements the symmetry goes, and a large c₁ costs most.",
        f"Under flat priors it runs {listed(unequal)}.",
        unequal[-1] == unequal.max() > unequal[0],
    )
    paper.claim(
        "table-7",
        "Showing 0.8 twice takes fewer units than showing 0.8 and 0.6.",
        f"More, as the paper's own reason implies: {equal[0]} against {unequal[0]} at c = (0, 6).",
        (equal <= unequal).all(),
        explained=(equal >= unequal).all(),
        cause="wording",
    )


def _appendix(paper: Chen) -> None:
    asked: Any = {"units": 20, "reliabilities": (0.8, 0.6), "prior": paper.dirichlets[0]}

    def both(c1: int, c2: int) -> list[multistate.PeriodPlan]:
        return [
            multistate.period_risks(max_failures=(c1, c1 + c2), **asked),
            multistate.period_risks(max_failures=(c1, c2), cumulative=False, **asked),
        ]

    def gap(top: int) -> float:
        counts = [(y1, y2, 20 - y1 - y2) for y1 in range(4) for y2 in range(3, top - y1 + 1)]
        return float(stats.dirichlet_multinomial.pmf(counts, [1, 1, 1], [20]).sum())

    first, second = both(3, 2)
    true = first.pass_probability - second.pass_probability
    paper.claim(
        "text",
        "The appendix: the scenarios' chances of passing differ by a sum with y₂ up to c₁ − y₁.",
        f"Up to c₁ + c₂ − y₁. For n = 20 and c = (3, 2), the difference is {true:.4f}; the "
        f"printed sum gives {gap(3):.4f} and the mended one {gap(5):.4f}.",
        bool(np.isclose(gap(3), true)),
        explained=bool(np.isclose(gap(5), true)),
        cause="wording",
    )
    orders = [
        np.sign(first.consumer_risk - second.consumer_risk)
        for first, second in (both(c1, 6 - c1) for c1 in range(1, 7))
    ]
    paper.claim(
        "text",
        "The appendix: neither scenario always has the lower risk.",
        f"For n = 20 and c₁ + c₂ = 6, Scenario I has it for {orders.count(-1)} values of c₁ and "
        f"Scenario II for {orders.count(1)}.",
        {-1, 1} <= set(orders),
    )
