"""The root of a rising function, from a guess."""

from collections.abc import Callable

from scipy import optimize


def rising_root(
    rising: Callable[[float], float],
    guess: float,
    step: float,
    reach: float = 1e300,
    xtol: float = 1e-13,
) -> float:
    """Where it is 0. If that is further than `reach` from the guess, the last point tried."""
    low, high = guess - step, guess + step
    while rising(low) > 0:
        if guess - low > reach:
            return low
        low, high, step = low - 2 * step, low, 2 * step
    while rising(high) < 0:
        if high - guess > reach:
            return high
        low, high, step = high, high + 2 * step, 2 * step
    return float(optimize.brentq(rising, low, high, xtol=xtol))
