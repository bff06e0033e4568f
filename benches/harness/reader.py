"""Reads well-formed .gco scripts with plain names, single spaces around operators and no dates.

It gives no diagnostics.
"""

import re
from decimal import Decimal
from fractions import Fraction

from .model import (
    Body,
    Condition,
    Constraint,
    Flow,
    Gap,
    Hop,
    Link,
    Place,
    Problem,
    Setup,
    Span,
    Transfer,
    Use,
    Window,
)

Options = dict[str, str]

UNITS: dict[str, Fraction | int] = {"": 1, "%": 1}
UNITS |= {"ms": Fraction(1, 1000), "s": 1, "min": 60, "h": 3600, "d": 86_400, "w": 604_800}
UNITS |= {"bps": Fraction(1, 1000), "kbps": 1, "Mbps": 1000, "Gbps": 10**6}
BODY_KEYWORDS = "prec|time|pick|horizon|task|flow|use|close|setup|take"


def fields(pattern: str, text: str) -> tuple[str, ...]:
    """The pattern's groups; one that did not match is empty."""
    match = re.fullmatch(pattern, text.strip(), re.DOTALL)
    if match is None:
        raise ValueError(f"cannot read `{text}`")
    return match.groups("")


def number(text: str) -> Fraction:
    """Such as `-1.5`, `2Mbps`, `1h30min` or `9:30`."""
    if text.isdigit():
        return Fraction(int(text))
    sign, rest = fields(r"(-?)(\d.*)", text)
    terms = re.findall(r"([\d.]+(?:[eE][-+]?\d+)?)([a-zA-Z%]*)", rest)
    if ":" in rest:
        terms = list(zip(rest.split(":"), ("h", "min", "s")))
    value = sum((Fraction(digits) * UNITS[unit] for digits, unit in terms), Fraction(0))
    return -value if sign else value


def limit(text: str) -> Fraction | None:
    return None if text.strip() in ("", "inf", "-inf") else number(text)


def bounds(text: str) -> tuple[Fraction | None, Fraction | None]:
    low, high = text.strip("[] ").split(",") if text.startswith("[") else (text, text)
    return limit(low), limit(high)


def moments(options: Options) -> tuple[str | None, str | None]:
    def name(time: Fraction) -> str:
        return f"@{Decimal(time.numerator) / time.denominator:f}"

    start, end = (name(number(options[key])) if key in options else None for key in ("from", "to"))
    return start, end


def gap(text: str) -> Gap:
    to, since, operator, value = fields(r"([\w.]+)(?: - ([\w.]+))? (<=|>=|==|in) (.+)", text)
    low, high = bounds(value)
    return Gap(to, since or None, None if operator == "<=" else low, None if operator == ">=" else high)


def conditions(text: str) -> list[Condition]:
    found = re.findall(r"([\w.]+) (==|!=) ([\w.]+)", text)
    return [Condition(choice, option, sign == "==") for choice, sign, option in found]


def split(statement: str) -> tuple[str, list[str], Options]:
    """A statement's keyword, positional words and key=value options."""
    option = r"(\w+)=(\[.*?\]|\S+)"
    keyword, *words = re.sub(r"[][,]", " ", re.sub(option, "", statement)).split()
    return keyword, words, dict(re.findall(option, statement))


def pairs(words: list[str]) -> list[Hop]:
    a, arrow, b = words
    return [(a, b), (b, a)] if arrow == "<->" else [(a, b)]


def add_task(problem: Problem, body: Body, name: str, options: Options) -> None:
    start, end = (options.get(key, f"{name}.{key}") for key in ("start", "end"))
    problem.events += [f"{name}.{key}" for key in ("start", "end") if key not in options]
    problem.tasks[name] = start, end
    body.precs.append([(start, end)])
    body.times.append([Gap(end, start, *bounds(options.get("duration", "[0, inf]")))])


def add_part(problem: Problem, name: str, body: Body, statement: str) -> None:
    keyword, words, options = split(statement)
    rest, task = statement.partition(" ")[2], options.get("during", "")
    if keyword == "prec":
        body.precs.append([(a, b) for a, b in (atom.split(" < ") for atom in rest.split(" or "))])
    elif keyword == "time":
        body.times.append([gap(atom) for atom in rest.split(" or ")])
    elif keyword == "pick":
        body.picks.append(conditions(rest))
    elif keyword == "horizon":
        body.horizons.append(number(rest))
    elif keyword == "task":
        add_task(problem, body, words[0], options)
        body.events += problem.tasks[words[0]]
    elif keyword == "flow":
        needs = number(options["throughput"]), limit(options.get("delay", "")), limit(options.get("loss", ""))
        ends, fixed = (words[0], words[2], *problem.tasks[task]), options.get("route") == "fixed"
        body.flows.append(Flow(name, len(body.flows), *ends, *needs, fixed))
    elif keyword == "use":
        amount = number(options.get("amount", "1"))
        body.uses.append(Use(words[0], *problem.tasks[task], amount, options.get("kind", task)))
    elif keyword == "close":
        start, end = problem.tasks[task] if task else moments(options)
        body.closures += [Span(place, start, end) for place in (pairs(words) if words[1:] else words)]
    elif keyword == "setup":
        changes = pairs(words[1:]) if words[1:] else [None]
        body.setups += [Setup(words[0], kinds, number(options["time"])) for kinds in changes]
    elif keyword == "take":
        body.takes.append(Transfer(words[0], options.get("at"), number(options["amount"])))
    else:
        raise ValueError(f"unknown statement: {statement}")


def add_window(problem: Problem, place: Place, options: Options, offer: Link) -> Link:
    """Returns the best figures of the place's windows."""
    problem.windows[place] = (*problem.windows.get(place, ()), Window(place, *moments(options), offer))
    offers = [window.offer for window in problem.windows[place]]
    return Link(max(o.capacity for o in offers), min(o.delay for o in offers), min(o.loss for o in offers))


def add_constraint(problem: Problem, name: str, price: str, text: str) -> None:
    guard = conditions(text.partition("{")[0]) if text.startswith("when ") else []
    groups = re.findall(r"\{([^}]*)\}", text) or re.split(rf" or (?=(?:{BODY_KEYWORDS}) \w)", text)
    bodies = [Body() for _ in groups]
    for body, group in zip(bodies, groups):
        for part in filter(None, map(str.strip, re.split(r"[;\n]", group))):
            add_part(problem, name, body, part)
    amount, _, unit = price.partition("/")
    weight, rate = (None, number(amount) / number(f"1{unit}")) if unit else (limit(amount), None)
    problem.constraints.append(Constraint(name, bodies, weight, rate, guard))


def add_statement(problem: Problem, statement: str) -> None:
    label, price, text = fields(r"(?:([\w.]+): )?(?:soft (\S+) )?(.*)", statement)
    keyword, words, options = split(text)
    if keyword == "event":
        problem.events += words
    elif keyword == "task" and not price and " or " not in text:
        problem.constraints.append(Constraint(words[0], [body := Body()]))
        add_task(problem, body, words[0], options)
    elif keyword == "link":
        link = Link(*(number(options.get(key, "0")) for key in ("bandwidth", "delay", "loss")))
        problem.links |= {hop: add_window(problem, hop, options, link) for hop in pairs(words)}
    elif keyword == "resource":
        offer = Link(number(options.get("capacity", "1")))
        problem.resources[words[0]] = add_window(problem, words[0], options, offer).capacity
    elif keyword == "choice":
        problem.choices[words[0]] = words[2:]
    elif keyword == "stock":
        problem.stocks[words[0]] = number(options.get("initial", "0"))
    elif keyword == "give":
        problem.gives.append(Transfer(words[0], options["at"], number(options["amount"])))
    elif keyword == "retract":
        problem.constraints = [c for c in problem.constraints if c.name not in words]
    else:
        add_constraint(problem, label or (words[0] if keyword == "task" else statement), price, text)


def read(text: str) -> list[Problem]:
    """The problem as it stands at each `check`, `minimize` or `maximize` of the script."""
    problem, scopes, queries = Problem(), [], []
    text = re.sub(r"[ \t]+", " ", re.sub(r"#.*", "", text))
    for statement in filter(None, map(str.strip, re.findall(r"(?:\{[^}]*\}|[^;\n])+", text))):
        keyword, _, rest = statement.partition(" ")
        if keyword == "push":
            scopes.append(problem.snapshot())
        elif keyword == "pop":
            for _ in range(int(rest or 1)):
                problem = scopes.pop()
        elif keyword in ("check", "minimize", "maximize"):
            problem.goal = "check" if keyword == "check" else rest or "cost"
            problem.maximize = keyword == "maximize"
            queries.append(problem.snapshot())
        elif keyword not in ("explain", "why", "alternatives", "repair", "show", "set"):
            add_statement(problem, statement)
    return queries or [problem]
