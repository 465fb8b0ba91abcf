"""Progress, for long work."""

from typing import Any

from tqdm import tqdm


def progress_bar(shown: bool, unit: str, total: int | None = None) -> "tqdm[None]":
    """A bar that appears only once the work has taken a second, and then clears itself."""
    # Unless it is switched off here, tqdm's own TQDM_DISABLE has the say.
    hidden: dict[str, Any] = {} if shown else {"disable": True}
    return tqdm(total=total, unit=f" {unit}", delay=1, leave=False, **hidden)
