"""Reads well-formed .gco scripts with plain names and single spaces around operators. No diagnostics."""

import re
from fractions import Fraction

from .model import Constraint, Flow, Gap, Link, Problem, Use

UNITS: dict[str, Fraction | int] = {
    "": 1,
    "%": 1,
    "s": 1,
    "ms": Fraction(1, 1000),
    "min": 60,
    "h": 3600,
    "kbps": 1,
    "bps": Fraction(1, 1000),
    "Mbps": 1000,
    "Gbps": 10**6,
}


def fields(pattern: str, text: str) -> tuple[str, ...]:
    """The pattern's groups; one that did not match is empty."""
    match = re.fullmatch(pattern, text.strip(), re.DOTALL)
    if match is None:
        raise ValueError(f"cannot read `{text}`")
    return match.groups("")


def number(text: str) -> Fraction:
    digits, unit = fields(r"(-?[\d.]+(?:[eE][-+]?\d+)?)(.*)", text)
    return Fraction(digits) * UNITS[unit]


def limit(text: str) -> Fraction | None:
    return None if text.strip() in ("", "inf", "-inf") else number(text)


def bounds(text: str) -> tuple[Fraction | None, Fraction | None]:
    low, high = text.strip("[] ").split(",") if text.startswith("[") else (text, text)
    return limit(low), limit(high)


def gap(text: str) -> Gap:
    to, since, operator, value = fields(r"([\w.]+)(?: - ([\w.]+))? (<=|>=|==|in) (.+)", text)
    low, high = bounds(value)
    return Gap(to, since or None, None if operator == "<=" else low, None if operator == ">=" else high)


def split(statement: str) -> tuple[str, list[str], dict[str, str]]:
    """A statement's keyword, positional words and key=value options."""
    option = r"(\w+)=(\[.*?\]|\S+)"
    keyword, *words = re.sub(option, "", statement).replace(",", " ").split()
    return keyword, words, dict(re.findall(option, statement))


def add_part(problem: Problem, constraint: Constraint, statement: str) -> None:
    keyword, _, rest = statement.partition(" ")
    if keyword == "prec":
        constraint.precs.append([(a, b) for a, b in (atom.split(" < ") for atom in rest.split(" or "))])
    elif keyword == "time":
        constraint.times.append([gap(atom) for atom in rest.split(" or ")])
    elif keyword == "horizon":
        constraint.horizons.append(number(rest))
    elif keyword == "flow":
        _, (source, _, target), options = split(statement)
        start, end = problem.tasks[options["during"]]
        needs = number(options["throughput"]), limit(options.get("delay", "")), limit(options.get("loss", ""))
        constraint.flows.append(
            Flow(constraint.name, len(constraint.flows), source, target, start, end, *needs)
        )
    elif keyword == "use":
        _, (resource,), options = split(statement)
        start, end = problem.tasks[options["during"]]
        constraint.uses.append(Use(resource, start, end, number(options.get("amount", "1"))))
    else:
        raise ValueError(f"unknown statement: {statement}")


def add_task(problem: Problem, name: str, options: dict[str, str]) -> None:
    start, end = (options.get(key, f"{name}.{key}") for key in ("start", "end"))
    problem.events += [f"{name}.{key}" for key in ("start", "end") if key not in options]
    problem.tasks[name] = start, end
    duration = Gap(end, start, *bounds(options.get("duration", "[0, inf]")))
    problem.constraints.append(Constraint(name, precs=[[(start, end)]], times=[[duration]]))


def add_link(problem: Problem, words: list[str], options: dict[str, str]) -> None:
    a, arrow, b = words
    figures = [number(options.get(key, "0")) for key in ("bandwidth", "delay", "loss")]
    for source, target in [(a, b), (b, a)] if arrow == "<->" else [(a, b)]:
        problem.links[source, target] = Link(source, target, *figures)


def add_statement(problem: Problem, statement: str) -> None:
    label, weight, body = fields(r"(?:([\w.]+): )?(?:soft (\S+) )?(.*)", statement)
    keyword, words, options = split(body)
    if keyword == "event":
        problem.events += words
    elif keyword == "task":
        add_task(problem, words[0], options)
    elif keyword == "link":
        add_link(problem, words, options)
    elif keyword == "resource":
        problem.resources[words[0]] = number(options.get("capacity", "1"))
    elif keyword == "retract":
        problem.constraints = [c for c in problem.constraints if c.name not in words]
    else:
        constraint = Constraint(label or statement, limit(weight))
        for part in filter(None, map(str.strip, re.split(r"[;\n{}]", body))):
            add_part(problem, constraint, part)
        problem.constraints.append(constraint)


def read(text: str) -> list[Problem]:
    """The problem as it stands at each `check` or `minimize` of the script."""
    problem, scopes, queries = Problem(), [], []
    text = re.sub(r"[ \t]+", " ", re.sub(r"#.*", "", text))
    for statement in filter(None, map(str.strip, re.findall(r"(?:\{[^}]*\}|[^;\n])+", text))):
        keyword, _, rest = statement.partition(" ")
        if keyword == "push":
            scopes.append(problem.snapshot())
        elif keyword == "pop":
            for _ in range(int(rest or 1)):
                problem = scopes.pop()
        elif keyword in ("check", "minimize"):
            problem.goal = "check" if keyword == "check" else rest or "cost"
            queries.append(problem.snapshot())
        elif keyword not in ("explain", "why", "alternatives", "show", "set"):
            add_statement(problem, statement)
    return queries or [problem]
