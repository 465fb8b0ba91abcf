"""The calculations that check a k-factor, for the report."""

import math

from rdtlib._priors._base import scipy_stats
from rdtlib.worksheets._engine.formulas import call, number
from rdtlib.worksheets._engine.working import Step
from rdtlib.worksheets._measured._sample import Sample


def margin_steps(sample: Sample, lower: float | None, upper: float | None) -> list[Step]:
    """How many standard deviations the mean lies inside each limit."""
    gaps = {}
    if lower is not None:
        gaps["lower"] = (sample.mean, lower)
    if upper is not None:
        gaps["upper"] = (upper, sample.mean)
    return [
        Step(
            f"The margin to the {side} limit, in standard deviations",
            f"({number(high)} - {number(low)}) / {number(sample.sd)}",
            (high - low) / sample.sd,
        )
        for side, (high, low) in gaps.items()
    ]


def one_sided_step(units: int, factor: float, reliability: float, known_sd: bool) -> Step:
    """The consumer's risk of a k-factor against one limit."""
    stats = scipy_stats()
    z, root = float(stats.norm.ppf(reliability)), math.sqrt(units)
    quantile = f"NORM.S.INV({number(reliability)})"
    if known_sd:
        return Step(
            "Consumer's risk = Φ((Φ⁻¹(R) − k) √n)",
            f"NORM.S.DIST(({quantile} - {number(factor)}) × SQRT({units}), TRUE)",
            float(stats.norm.cdf((z - factor) * root)),
        )
    return Step(
        "Consumer's risk = P(t > k √n), for the noncentral t with n − 1 degrees of freedom and the "
        "noncentrality Φ⁻¹(R) √n. Spreadsheets lack it, and pt is its name in R",
        f"1 - pt({number(factor)} × SQRT({units}), {units - 1}, {quantile} × SQRT({units}))",
        float(stats.nct.sf(factor * root, units - 1, z * root)),
    )


def two_sided_step(
    units: int, factor: float, reliability: float, confidence: float, known_sd: bool
) -> Step:
    """An approximation to the k-factor for two limits, which itself has no short formula."""
    stats = scipy_stats()
    half_width = float(stats.norm.ppf((1 + reliability) / 2))
    numbers = f"NORM.S.INV((1 + {number(reliability)}) / 2)"
    what = f"k = {factor:.5g} is an integral, so this is only a rough check of it"
    if known_sd:
        shift = float(stats.norm.ppf((1 + confidence) / 2)) / math.sqrt(units)
        numbers += f" + NORM.S.INV((1 + {number(confidence)}) / 2) / SQRT({units})"
        return Step(f"{what}, from above", numbers, half_width + shift)
    inflation = (units - 1) * (1 + 1 / units) / stats.chi2.ppf(1 - confidence, units - 1)
    chi_square = call("CHISQ.INV", 1 - confidence, units - 1)
    numbers += f" × SQRT({units - 1} × (1 + 1 / {units}) / {chi_square})"
    return Step(f"{what}, by Howe's approximation", numbers, half_width * math.sqrt(inflation))
