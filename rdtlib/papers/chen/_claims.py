"""The statements in the text of Chen, Lu and Li (2017), tested on the exact results."""

import itertools
from typing import Any

import numpy as np
from scipy import stats

from rdtlib import binomial, multistate
from rdtlib._core._results import listed, percent
from rdtlib._priors import Dirichlet
from rdtlib.papers._verdicts import Verdict
from rdtlib.papers.chen import _exhibits
from rdtlib.papers.chen._sizes import Chen

_TABLES = 7  # in the paper
# The headings of the columns that the claims on priors single out.
_FLAT = _exhibits.label(Dirichlet(failures=(1, 1), survivors=1))
_HOPEFUL = _exhibits.label(Dirichlet(failures=(3, 3), survivors=24))
_FAILING_LATE = _exhibits.label(Dirichlet(failures=(3, 12), survivors=15))


def judge(paper: Chen, tables: dict[int, Any], figures: dict[int, Any]) -> None:
    """Record a verdict on each printed sample size, and on each claim in the text.

    Parameters
    ----------
    paper : Chen
        The ledger.
    tables, figures : dict
        The data of each exhibit, by its number.
    """
    # A chapter copied from an earlier release may give only the tables that the claims need.
    all_tables = tables if len(tables) == _TABLES else _exhibits.tables(paper)
    paper._record_sizes(all_tables)
    _judge_main_claims(paper)
    _judge_one_requirement(paper, tables[1])
    _judge_table_3(paper, tables[3])
    _judge_figure_3(paper, figures[3])
    _judge_figure_4(paper, figures[4])
    _judge_shared_totals(paper, figures[5])
    _judge_priors(paper, figures[6], figures[7])
    _judge_modes(paper, tables[6], figures[8], figures[9])
    _judge_appendix(paper)


def _sizes(paper: Chen, table: int, kind: str = "exact") -> Any:
    """A table's "exact" or "printed" sizes, with a row for each pair of limits."""
    cells = paper.sizes[paper.sizes["table"] == table]
    return cells.pivot(index="failures", columns="column", values=kind)


def _judge_main_claims(paper: Chen) -> None:
    """Judge that one test can show several requirements, and that a hopeful prior shrinks it."""
    scenario_one = next(column for column in paper.columns if column.table == 3)
    plan: Any = scenario_one.plan((2, 3), consumer_risk=0.05)
    rng = np.random.default_rng(0)
    products = rng.dirichlet([1, 1, 1], 1_000_000)
    failed = rng.multinomial(plan.units, products)[:, :2].cumsum(axis=1)
    passed = products[(failed <= plan.max_failures).all(axis=1), :2].cumsum(axis=1)
    missed = (1 - passed < plan.reliabilities).any(axis=1)
    error = stats.sem(missed.astype(float))
    paper.claim(
        "text",
        "The main claim: one test demonstrates several requirements at a controlled risk.",
        f"Of {len(missed):,} simulated products that pass Table 3's plan for c = (2, 3), "
        f"{percent(missed.mean())} miss a requirement (standard error {percent(error)}). The "
        f"paper's formula gives {percent(plan.consumer_risk)}.",
        abs(missed.mean() - plan.consumer_risk) < 3 * error,
    )
    saved = np.concatenate([_sizes(paper, t)[0] - _sizes(paper, t)[1] for t in (4, 5, 6, 7)])
    paper.claim(
        "text",
        "The second main claim: a prior that supports the requirements saves units.",
        f"In all {len(saved)} rows of Tables 4 to 7 it saves {saved.min()} to {saved.max()}.",
        saved.min() > 0,
    )


def _rises(values: Any, axis: int = -1) -> bool:
    """Whether the values never fall, and end above where they start."""
    steps = np.diff(values, axis=axis)
    return bool((steps >= 0).all() and (steps.sum(axis=axis) > 0).all())


def _judge_one_requirement(paper: Chen, table1: Any) -> None:
    """Judge the claims on tests of a single requirement, in Tables 1 and 2."""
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
    by_level = _sizes(paper, 2)
    paper.claim(
        "table-2",
        "A lower reliability takes fewer units.",
        f"With c = 0 the three levels take {listed(by_level.iloc[0])}.",
        _rises(by_level.to_numpy()[:, ::-1]),
    )
    given = binomial.bayesian_risks(units=81, reliability=0.9, max_failures=5, prior=flat)
    paper.claim(
        "table-2",
        "81 units with c = 5 show R = 0.9 at a risk within 5%.",
        f"Their risk is {percent(given.consumer_risk)}.",
        given.consumer_risk <= 0.05,
    )


def _judge_table_3(paper: Chen, table3: Any) -> None:
    """Judge the claims on what a second requirement costs."""
    extra = table3[["Scenario I", "Scenario II"]].min(axis=1) - table3["R₂ only"]
    paper.claim(
        "table-3",
        "Two requirements cost more units than one; with 5 failures, at least 20 against 18.",
        f"They cost at least {extra.min()} more; with 5 failures, "
        f"{table3.loc[0, 5, 5].iloc[0]} against {table3.loc[0, 5, 5].iloc[2]}.",
        extra.min() > 0 and table3.loc[0, 5, 5].tolist() == [20, 20, 18],
    )
    least = extra.groupby(level="c₁ + c₂").min()
    paper.claim(
        "table-3",
        "The more failures are allowed, the fewer extra units the second requirement costs.",
        f"With {listed(least.index)} failures, the least extra is {listed(least)}.",
        least.iloc[-1] < least.iloc[0] and np.polyfit(least.index, least, 1)[0] < 0,
    )
    gap = (table3["Scenario I"] - table3["Scenario II"]).abs()
    small = gap[gap.index.get_level_values("c₁") <= 1].max()
    paper.claim(
        "table-3",
        "When c₁ is small, the scenarios hardly differ for c₁ + c₂ ≤ 6.",
        f"By at most {small} for c₁ ≤ 1, and by up to {gap.max()} for larger c₁.",
        small <= 1,
    )


def _judge_figure_3(paper: Chen, by_c2: Any) -> None:
    """Judge the claims on how the units grow with the second period's limit."""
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


def _judge_figure_4(paper: Chen, by_c1: Any) -> None:
    """Judge the claims on how the units grow with the first period's limit."""
    gaps = {name: (by_c1[name, 6] - by_c1[name, 1])[[0, -1]] for name in ("I", "II")}
    paper.claim(
        "figure-4",
        "Units grow with c₁, and under Scenario II the curves draw together.",
        "From c₁ = 0 to 10, the outer curves' gap goes from {} to {}.".format(*gaps["II"]),
        all(map(_rises, by_c1.values())) and gaps["II"][1] < gaps["II"][0],
    )
    later = (by_c1["I", 6] - by_c1["I", 1])[3:]
    rises = listed(np.ptp(by_c1["I", c2]) for c2 in (1, 6))
    paper.claim(
        "figure-4",
        "Under Scenario I the gaps between the curves stay similar: they are almost parallel.",
        "The outer curves rise by {}, so their gap goes from {} to {}.".format(rises, *gaps["I"])
        + f" From c₁ = 3 on it stays between {later.min()} and {later.max()}. The curves and their "
        "range are those of the authors' public script. We take similar to mean within a quarter.",
        abs(gaps["I"][1] / gaps["I"][0] - 1) <= 0.25,
        cause="overstated",
    )


def _judge_shared_totals(paper: Chen, curves: Any) -> None:
    """Judge the claims on how best to share a total of failures between the two periods."""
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
    more = min((curves[name, 20][:16] - curves[name, 15]).min() for name in ("I", "II"))
    paper.claim(
        "figure-5",
        "Both scenarios need more units for a larger total.",
        f"At the same c₁, a total of 20 needs at least {more} more than one of 15.",
        more >= 0 and all(curves[s, 20].mean() > curves[s, 15].mean() for s in ("I", "II")),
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
    small = _sizes(paper, 3, "exact")
    fewer, more = (small[0] < small[1]).sum(), (small[0] > small[1]).sum()
    paper.claim(
        "text",
        "The conclusion: Scenario I is generally preferred when few failures are allowed in all.",
        f"Of Table 3's {len(small)} rows, it needs fewer units in {fewer} and more in {more}.",
        fewer > more,
    )


def _judge_priors(paper: Chen, figure6: Any, figure7: Any) -> None:
    """Judge the claims on how the Dirichlet prior moves the curves of Figures 6 and 7."""

    def below(rows: Any) -> list[str]:
        """The priors that need fewer units than the flat one in every row."""
        return list(rows.columns[rows.lt(rows[_FLAT], axis=0).all()])

    for number, rows, exceptions, ending in [
        (6, figure6, [], "."),
        (7, figure7, [_FAILING_LATE], ", with the one exception that follows."),
    ]:
        others = rows.drop(columns=[_FLAT, _HOPEFUL, *exceptions])
        margin = others.sub(rows[_FLAT], axis=0).min().min()
        paper.claim(
            f"figure-{number}",
            f"Dirichlet(3, 3, 24) lies below the flat prior, and the others above it{ending}",
            f"Below throughout: {listed(below(rows))}. The others are at least {margin} above.",
            _HOPEFUL in below(rows) and margin > 0,
        )
    # Columns 6 and 3 of Table 4 have the priors (12, 6, 12) and (12, 3, 15).
    fewer = {kind: _sizes(paper, 4, kind) for kind in ("exact", "printed")}
    counts = {kind: int((sizes[6] < sizes[3]).sum()) for kind, sizes in fewer.items()}
    cells = paper.sizes[(paper.sizes["table"] == 4) & paper.sizes["column"].isin([3, 6])]
    paper.claim(
        "figure-6",
        "The farther a prior is from the requirements, the more units it needs.",
        "Not always. (12, 6, 12) expects as many early failures as (12, 3, 15), and more in all. "
        "Yet in Table 4 it needs fewer units in "
        f"{counts['exact']} of {len(fewer['exact'])} rows. Among the printed sizes it does in "
        f"{counts['printed'] or 'none'}.",
        not counts["exact"],
        cause="simulation",
        scattered=not counts["printed"]
        and bool(cells["verdict"].isin([Verdict.REPRODUCED, Verdict.SIMULATION]).all()),
    )
    special, flat = figure7[_FAILING_LATE], figure7[_FLAT]
    paper.claim(
        "figure-7",
        "Dirichlet(3, 12, 15) lies below the flat prior for every c₁.",
        f"For {(special < flat).sum()} of {len(flat)} values. At c₁ = 0 it needs "
        f"{special.iloc[0]} against {flat.iloc[0]}, much as in the printed Table 5.",
        _FAILING_LATE in below(figure7),
        cause="overstated",
    )


def _judge_modes(paper: Chen, table6: Any, figure8: Any, figure9: Any) -> None:
    """Judge the claims on tests of two failure modes."""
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
    both = _sizes(paper, 7)[0]
    flat_prior = paper.betas[0]
    alone = [
        max(
            binomial.bayesian_plan(
                reliability=level, consumer_risk=0.05, max_failures=most, prior=flat_prior
            ).units
            for level, most in zip((0.8, 0.6), limits, strict=True)
        )
        for limits in both.index
    ]
    paper.claim(
        "text",
        "The conclusion: the mode that is hardest to demonstrate mostly sets the size.",
        f"In Table 7's first column, it alone needs {percent(min(alone / both))} to "
        f"{percent(max(alone / both))} of the units.",
        np.median(alone / both) > 0.9,
    )
    paper.claim(
        "table-7",
        "Showing 0.8 twice takes fewer units than showing 0.8 and 0.6.",
        f"More, as the paper's own reason implies: {equal[0]} against {unequal[0]} at c = (0, 6).",
        (equal <= unequal).all(),
        explained=(equal >= unequal).all(),
        cause="wording",
    )


def _judge_appendix(paper: Chen) -> None:
    """Judge the appendix's comparison of the two scenarios, on tests of 20 units."""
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
    pairs = [both(c1, 6 - c1) for c1 in range(1, 7)]
    stricter = sum(
        two.pass_probability < one.pass_probability and two.producer_risk > one.producer_risk
        for one, two in pairs
    )
    paper.claim(
        "text",
        "The stricter rule is passed less often, and often has the higher producer's risk.",
        f"For n = 20 and c₁ + c₂ = 6, both hold of Scenario II for {stricter} of {len(pairs)} "
        "values of c₁.",
        2 * stricter > len(pairs),
    )
    orders = [np.sign(one.consumer_risk - two.consumer_risk) for one, two in pairs]
    paper.claim(
        "text",
        "The appendix: neither scenario always has the lower risk.",
        f"For n = 20 and c₁ + c₂ = 6, Scenario I has it for {orders.count(-1)} values of c₁ and "
        f"Scenario II for {orders.count(1)}.",
        {-1, 1} <= set(orders),
    )
