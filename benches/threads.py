#!/usr/bin/env python3
"""Several threads against one, on the problems that take one thread over a second.

The run that picks a problem is not the one that is compared, so that an unlucky run favours neither side.
Flags that this script does not know go to gcdo; write them as --flag=value. Exits with 1 on a wrong answer.
"""

import argparse
from statistics import geometric_mean

from harness import instances, runs, setup
from harness.table import Table


def family_and_size(text: str) -> tuple[str, int]:
    family, _, size = text.partition(":")
    if family not in instances.SUITES:
        raise argparse.ArgumentTypeError(f"write FAMILY:SIZE, with one of {', '.join(instances.SUITES)}")
    return family, setup.positive(size)


def main() -> bool:
    parser = setup.parser(__doc__)
    add = parser.add_argument
    add(
        "--families",
        type=family_and_size,
        nargs="*",
        default=[("dtp", 30), ("dtp", 35), ("congested", 60)],
        metavar="FAMILY:SIZE",
        help="the generated problems",
    )
    add("--seeds", type=setup.positive, default=5, help="problems of each")
    instances.add_folder_flags(parser)
    add("--threads", type=setup.positive, default=2, help="how many to compare with one")
    add("--least", type=float, default=1, help="seconds that one thread must need")
    add("--limit", type=float, default=10, help="seconds for each run")
    options, flags = parser.parse_known_args()
    binary, limit, seeds = setup.binary(options.binary), options.limit, range(1, options.seeds + 1)
    field = [one for family, size in options.families for one in instances.generated(family, [size], seeds)]
    field += [
        one
        for folder in options.instances
        for one in instances.in_folder(folder, options.match, binary, instances.BACKBONE_SIZES, seeds)
    ]
    caption = f"{setup.hardware()}. Limit {limit:g} s; a run that proves nothing counts as twice that."
    headings = "1 thread".ljust(26), f"{options.threads} threads".ljust(26)
    table = Table(caption, "problem", *headings, "ratio", first_width=18)
    faults, ratios, open_pairs = [], [], []
    for instance in field:
        if runs.ours(binary, instance.script, options.least, 1, flags)[0].proved:
            continue
        (one, found), (many, more) = (
            runs.ours(binary, instance.script, limit, n, flags) for n in (1, options.threads)
        )
        faults += [
            f"WRONG: {instance.name}: {fault}" for fault in [*found, *more, *runs.contradictions(many, [one])]
        ]
        ratio = many.charged(limit) / one.charged(limit) if one.proved or many.proved else None
        if ratio:
            ratios.append(ratio)
        else:
            open_pairs.append((one.rank, many.rank))
        table.row(instance.name, one, many, ratio)
    print(f"\n{len(ratios) + len(open_pairs)} of {len(field)} problems take over {options.least:g} s.")
    if ratios:
        faster = sum(ratio < 1 for ratio in ratios)
        print(
            f"Proved: {len(ratios)}, sooner on {faster}; geometric mean ratio {geometric_mean(ratios):.3g}."
        )
    if open_pairs:
        better, worse = sum(b < a for a, b in open_pairs), sum(b > a for a, b in open_pairs)
        print(f"Proved by neither: {len(open_pairs)}; a better plan on {better}, a worse one on {worse}.")
    return setup.report(faults)


if __name__ == "__main__":
    setup.run(main)
