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
    """The point at which a `rising` function is 0.

    If that is further than `reach` from the guess, the result is the last point tried.
    """
    # The bracket moves towards the root and doubles, until the function changes sign across it.
    low, high = guess - step, guess + step
    while rising(low) > 0:
        if guess - low > reach:
            return low
        step *= 2
        low, high = low - step, low
    while rising(high) < 0:
        if high - guess > reach:
            return high
        step *= 2
        low, high = high, high + step
    return float(optimize.brentq(rising, low, high, xtol=xtol))
