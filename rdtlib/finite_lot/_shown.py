"""What one finished sample showed of its lot."""

from rdtlib._core import _checks
from rdtlib._core._results import Sentence, confident, plural, safe_percent
from rdtlib.finite_lot._lot import defectives_at, most_defectives, sample_of, tails


class LotBound(Sentence):
    """What a finished sample showed. It also carries the inputs.

    Attributes
    ----------
    most_defectives : int
        The upper bound on the defectives in the lot, with those that were found.
    lower : float
        The lower bound that this puts on the share of the lot that works.
    """

    most_defectives: int
    lower: float
    lot_size: int
    units: int
    failures: int
    confidence: float

    def _describe(self) -> str:
        holds = "no defective"
        if self.most_defectives:
            found = ", with those found" if self.failures else ""
            holds = (
                f"at most {plural(self.most_defectives, 'defective')}{found}, so that at least "
                f"{safe_percent(self.lower)} of it works"
            )
        sure = self.most_defectives >= self.lot_size - self.units + self.failures
        how = "for certain" if sure else f"with {confident(self.confidence)}"
        return (
            f"With {plural(self.failures, 'failure')} among {self.units:,} tested, the lot of "
            f"{self.lot_size:,} holds {holds}, {how} (one-sided, hypergeometric)."
        )


def demonstrated(*, lot_size: int, units: int, failures: int, confidence: float) -> LotBound:
    r"""Give the most defectives that a lot may hold, after one sample of a fixed size.

    Parameters
    ----------
    lot_size, units, failures : int
        The units in the lot, those tested, and how many of those failed.
    confidence : float
        The one-sided confidence, between 0 and 1.

    Returns
    -------
    LotBound
        The `most_defectives`, and the `lower` bound on the share that works.

    Notes
    -----
    After :math:`r` failures among :math:`n` of :math:`N` units, it is the greatest :math:`D` with

    .. math::

        \sum_{y=0}^{r} \binom{D}{y} \binom{N - D}{n - y} \Big/ \binom{N}{n} > 1 - C.

    References
    ----------
    Textbook material: the Clopper-Pearson bound for sampling without replacement.

    Examples
    --------
    >>> demonstrated(lot_size=60, units=15, failures=0, confidence=0.95).most_defectives
    9
    """
    sample = sample_of(lot_size, units, failures, "failures")
    confidence = _checks.probability("confidence", confidence)
    return _bound(*sample, most_defectives(*sample, _checks.complement(confidence)), confidence)


def confidence_reached(*, lot_size: int, units: int, failures: int, reliability: float) -> LotBound:
    """Give the confidence with which one sample showed that a share of the lot works.

    Parameters
    ----------
    lot_size, units, failures : int
        The units in the lot, those tested, and how many of those failed.
    reliability : float
        The share in question. It is 1 for a lot with no defective at all.

    Returns
    -------
    LotBound
        The `confidence`, and the `most_defectives` that such a lot holds.

    Notes
    -----
    It is the chance that a lot with one defective too many would have shown more failures.

    References
    ----------
    Textbook material. It is the inverse of `demonstrated`.

    Examples
    --------
    >>> round(confidence_reached(lot_size=1000, units=950, failures=0, reliability=1).confidence, 9)
    0.95
    """
    size, units, failures = sample_of(lot_size, units, failures, "failures")
    most = defectives_at(size, _checks.share_working("reliability", reliability))
    return _bound(size, units, failures, most, float(tails(size, most + 1, units, failures)[1]))


def _bound(size: int, units: int, failures: int, most: int, confidence: float) -> LotBound:
    return LotBound(
        most_defectives=most,
        lower=1 - most / size,
        lot_size=size,
        units=units,
        failures=failures,
        confidence=confidence,
    )
