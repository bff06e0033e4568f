#!/usr/bin/env python3
"""Whether a long session stays level.

A round adds one soft constraint, solves, and takes it back, with `retract` or with `pop`. Rounds are timed from
outside, through the pipe. Flags that this script does not know go to gcdo. Exits with 1 on a wrong answer.
"""

from statistics import median

from harness import product, setup
from harness.table import Table

PROBLEM = "resource r\n" + "".join(f"task t{i} duration={i + 1}; use r during=t{i}\n" for i in range(4))
ROUNDS = {
    "retract": "extra: soft 3 time t{task}.end <= {limit}\nminimize\nretract extra",
    "pop": "push\nextra: soft 3 time t{task}.end <= {limit}\nminimize\npop",
}
SAMPLE = 1000


def main() -> bool:
    parser = setup.parser(__doc__)
    parser.add_argument("--rounds", type=int, default=15_000)
    options, flags = parser.parse_known_args()
    binary, is_wrong = setup.binary(options.binary), False
    caption = f"{setup.hardware()}. The median of the first and last {SAMPLE} rounds, in ms."
    table = Table(caption, "taken back by", "first", "last", "ratio")
    for name, script in ROUNDS.items():
        milliseconds = []
        with product.session(binary, flags) as session:
            session.ask(f"{PROBLEM}minimize")
            for number in range(options.rounds):
                task, limit = number % 4, number % 7
                result, seconds = session.ask(script.format(task=task, limit=limit))
                is_wrong |= result["cost"] != (3 if limit <= task else 0)
                milliseconds.append(1000 * seconds)
        first, last = median(milliseconds[:SAMPLE]), median(milliseconds[-SAMPLE:])
        table.row(name, first, last, last / first)
    return is_wrong


if __name__ == "__main__":
    setup.run(main)
