"""The Weibull model in JAGS, through its command line. For checks and benchmarks only."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

# Stress is centred so that JAGS mixes. The priors are still those of the intercept and slope.
MODEL = """model {
    for (i in 1:length(t)) {
        t[i] ~ dweib(shape, exp(shape * (level[group[i]] + slope * (x[i] - middle))))
        over[i] ~ dinterval(t[i], end[i])
    }
    for (g in 1:max(group)) { level[g] ~ dnorm(centre, group_precision) }
    slope ~ dnorm(line[3], pow(line[4], -2))
    centre ~ dnorm(line[1] + slope * middle, pow(line[2], -2))
    intercept <- centre - slope * middle
    shape ~ dgamma(gammas[1], gammas[2])
    group_precision ~ dgamma(gammas[3], gammas[4])
}"""


def sample(times, stresses, prior, groups=None, failed=None, draws=10_000, seed=1):
    """Draws by name, after 1,000 iterations of burn-in."""
    times = np.asarray(times, dtype=float)
    failed = np.ones(len(times), dtype=bool) if failed is None else np.asarray(failed)
    group = np.ones(len(times)) if groups is None else np.unique(groups, return_inverse=True)[1] + 1
    gammas = prior.shape, prior.group_precision
    data = {
        "t": np.where(failed, times, np.nan),
        "x": stresses,
        "middle": [np.mean(stresses)],
        "group": group,
        "line": [prior.intercept.mean, prior.intercept.sd, prior.slope.mean, prior.slope.sd],
        "gammas": [value for gamma in gammas for value in (gamma.shape, gamma.rate)],
    }
    start = {"shape": [1], "level": [-np.log(times.max())] * int(group.max())}
    model = MODEL
    if failed.all():
        model = model.replace("over[i] ~ dinterval(t[i], end[i])", "")
    else:
        data |= {"over": ~failed, "end": times}
        start["t"] = np.where(failed, np.nan, 1.1 * times)
    names = ["intercept", "slope", "shape", "group_precision", "level"]
    script = [
        'model in "model"',
        'data in "data"',
        "compile",
        'parameters in "start"',
        "initialize",
    ]
    script += ["update 1000", *(f"monitor {name}" for name in names), f"update {draws}", "coda *"]
    generator = f'.RNG.name <- "base::Mersenne-Twister"\n.RNG.seed <- {seed}\n'
    with tempfile.TemporaryDirectory() as folder:
        files = {"model": model, "data": _dump(data), "start": _dump(start) + generator}
        for name, text in (files | {"run": "\n".join([*script, "exit\n"])}).items():
            Path(folder, name).write_text(text)
        log = subprocess.run(["jags", "run"], cwd=folder, input="", capture_output=True, text=True)
        assert Path(folder, "CODAchain1.txt").exists(), log.stdout + log.stderr
        values = np.loadtxt(Path(folder, "CODAchain1.txt"))[:, 1].reshape(-1, draws)
        index = Path(folder, "CODAindex.txt").read_text().split()[::3]
    return dict(zip(index, values, strict=True))


def probability(times, stresses, prior, need, **options):
    """The posterior probability that the tested group meets the requirement."""
    drawn = sample(times, stresses, prior, **options)
    log_rho = drawn["level"] + drawn["slope"] * (need.stress - np.mean(stresses))
    log_life = np.log(-np.log(need.reliability)) / drawn["shape"] - log_rho
    return float(np.mean(log_life >= np.log(need.life)))


def _dump(values):
    lists = {name: ", ".join(map(repr, map(float, items))) for name, items in values.items()}
    return "".join(f'"{name}" <- c({text.replace("nan", "NA")})\n' for name, text in lists.items())
