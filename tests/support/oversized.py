"""Go past each stated limit, with 2 GB of memory and 60 s of processor time for them all."""

import os
import resource


def main():
    import itertools
    from pathlib import Path

    import pytest

    from rdtlib import Dirichlet, InputError, history
    from rdtlib._cli import parameters, sweep
    from rdtlib._runner import catalog
    from tests.support.calls import CALLS, FLAT
    from tests.support.public import PUBLIC

    many = dict(reliabilities=[0.9] * 51, max_failures=[0] * 51)
    for name, limit, changes in [
        ("binomial.risks", "1,000,000,000,000", dict(units=10**12 + 1)),
        ("binomial.classical_plan", "100,000", dict(max_failures=100_001)),
        ("binomial.operating_characteristic", "200,000", dict(reliabilities=itertools.repeat(1))),
        ("multistate.period_plan", "300", dict(max_failures=[1, 301])),
        (
            "multistate.period_plan",
            "50",
            many | dict(prior=Dirichlet(failures=[1] * 51, survivors=1)),
        ),
        ("multistate.mode_plan", "50", many | dict(priors=[FLAT] * 51)),
        ("multistate.simulated_mode_plan", "1,000,000", dict(draws=10**6 + 1)),
        ("BetaMixture", "50", dict(components=[FLAT] * 51, weights=[1 / 51] * 51)),
        ("weibull.assurance", "5,000", dict(allocation={27: 5001})),
        ("weibull.assurance", "10,000,000", dict(simulations=10**7 + 1)),
        ("weibull.compare", "10,000", dict(allocations=[{27: 1}] * 10_001)),
        ("weibull.compare", "100,000,000", dict(allocations=[{27: 1}] * 11, simulations=10**7)),
        ("weibull.analyse", "20,000", dict(times=[1] * 20_001, stresses=[1] * 20_001)),
        ("weibull.posterior", "20,000", dict(times=[1] * 20_001, stresses=[1] * 20_001)),
        ("weibull.posterior", "200", dict(times=[1] * 201, stresses=[1] * 201, groups=range(201))),
        ("staged.risks", "50", dict(units=[1] * 51, weights=None)),
        ("staged.risks", "20,000", dict(units=[20_001, 1])),
        ("staged.risks", "2,000,000", dict(units=[20_000] * 50, weights=None)),
        ("growth.fit_power_law", "200,000", dict(times=itertools.count(1))),
        ("life.fit", "200,000", dict(counts=[10**9] * 4)),
        ("growth.fit_systems", "200,000", dict(times=[range(1, 150_000)] * 2)),
        ("variables.tolerance_factor", "1,000,000", dict(units=10**6 + 1)),
        ("variables.demonstrated", "200,000", dict(values=itertools.count())),
        ("acceleration.inverse_power", "1e15", dict(exponent=99)),
        ("sequential.pass_fail_plan", "20,000", dict(max_units=20_001)),
        ("sequential.pass_fail_plan", "20,000", dict(acceptable=0.99999, rejectable=0.9999)),
        ("sequential.pass_fail_plan", "limit of this", dict(acceptable=0.51, rejectable=0.5)),
        ("sequential.pass_fail_risks", "2,000", dict(accept_at=itertools.count(1))),
        ("sequential.double_plan", "50,000", dict(acceptable=0.51, rejectable=0.5)),
        ("sequential.batch_risks", "1,000", dict(max_failures=[0, 1001])),
        ("sequential.mtbf_plan", "300", dict(acceptable_mtbf=1.1)),
        ("sequential.mtbf_plan", "300", dict(max_time=301)),
        ("binomial.cheapest_plan", "200,000", dict(reliability=0.999999)),
        ("finite_lot.plan", "1,000,000,000,000", dict(lot_size=10**12 + 1)),
        ("finite_lot.operating_characteristic", "250,000", dict(lot_size=10**7)),
        ("finite_lot.stopping_rule", "100", dict(lot_size=10**7, max_failures=101)),
    ]:
        print(name, limit, flush=True)
        with pytest.raises(InputError, match=limit):
            PUBLIC[name](**CALLS[name] | changes)

    def swept(path):
        return sweep.sets(catalog.find("plan-lot"), path, {})

    aliases = "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(15))
    for read, limit, text in [
        (history.demands, "20,000,000", "units,failures\n" + "9,1\n" * 5_000_000),
        (history.demands, "200,000", "units,failures\n" + "9,1\n" * 201_000),
        (history.lives, "200,000", "time,stress,count\n1,1,999999999"),
        (parameters.from_file, "1,000,000", "#" * 1_000_001),
        (parameters.from_file, "20 deep", "a: " + "[" * 100_000),
        (parameters.from_file, "20 deep", "a: &a [*a]"),
        (parameters.from_file, "200,000", f"a0: &a0 1\n{aliases}"),
        (
            swept,
            "10,000",
            "\n".join(f"{k}: {[*range(99)]}" for k in ("lot_size", "tested", "clean")),
        ),
    ]:
        print(limit, flush=True)
        Path("file").write_text(text)
        with pytest.raises(InputError, match=limit):
            read(Path("file"))


if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
    main()
