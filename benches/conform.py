#!/usr/bin/env python3
"""Holds gcdo's answers on random incremental scripts against a literal Z3 encoding of the language.

Flags that this script does not know go to gcdo, as in --search=tree. Exits with 1 on a wrong answer.
"""

from collections.abc import Iterator
from pathlib import Path

from harness import check, families, product, reader, sessions, setup
from harness.model import Problem


def disagreements(problem: Problem, result: product.Result) -> Iterator[str]:
    from harness import oracle  # Z3 may be installed only once the script has started.

    yield from check.faults(problem, result)
    truth, status = oracle.answer(problem), result["status"]
    if truth is None:
        if status != "infeasible":
            yield f"{status}, but the hard constraints conflict"
    elif problem.goal == "check":
        if status not in ("feasible", "optimal") or result["lower_bound"] > truth[0] + check.ROUNDING:
            yield f"{status} with bound {result.get('lower_bound')}, but cost {truth[0]} is possible"
    elif (status, result.get("objective")) != ("optimal", truth[1]) or abs(
        result["cost"] - truth[0]
    ) >= check.ROUNDING:
        answer = f"{status} {result.get('cost')} {result.get('objective')}"
        yield f"{answer}, but the optimum is {truth[0]} {truth[1]}"


def main() -> bool:
    parser = setup.parser(__doc__)
    known = list(sessions.FAMILIES)
    parser.add_argument("--families", nargs="+", choices=known, default=known, help="of random scripts")
    parser.add_argument("--scripts", type=int, default=100, help="how many of each family")
    parser.add_argument("--first-seed", type=int, default=0, help="the seed of the first")
    parser.add_argument(
        "--cases", type=Path, nargs="+", default=[], metavar="FILE", help="small scripts to add"
    )
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="save the scripts with a wrong answer here"
    )
    options, flags = parser.parse_known_args()
    setup.require("z3")
    binary = setup.binary(options.binary)
    scripts = [(path.name, path.read_text()) for path in options.cases]
    for seed in range(options.first_seed, options.first_seed + options.scripts):
        for family in options.families:
            script = families.generate(family, sessions.size_for(family, seed), seed)
            scripts.append((f"{family}-{seed}.gco", script))
    queries = wrong = failed = 0
    for name, script in scripts:
        try:
            results, _ = product.solve(binary, script, flags)
        except RuntimeError as error:
            failed += 1
            print(f"{name}: {error}")
            continue
        for index, (problem, result) in enumerate(zip(reader.read(script), results, strict=True), 1):
            queries += 1
            if found := list(disagreements(problem, result)):
                wrong += 1
                print(f"{name}, query {index}: {'; '.join(found)}")
                if options.keep:
                    setup.keep(options.keep / name, script)
    print(
        f"{wrong} wrong of {queries} queries" + (f"; {failed} of the scripts did not run" if failed else "")
    )
    return wrong + failed > 0


if __name__ == "__main__":
    setup.run(main)
