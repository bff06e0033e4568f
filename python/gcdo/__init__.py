"""Finds the order of events, the schedule and the routes that give up the least, proves it, and says why.

Start with `Solver`. `gcdo.theory` is for statements of your own, and `gcdo.testkit` tests them.
"""

from . import testkit, theory
from ._core import VERSION as __version__
from .bodies import Body, all_of, any_of
from .errors import (
    AuditError,
    BusyError,
    Error,
    InputError,
    InternalError,
    Interrupted,
    Mistake,
    ModelWarning,
    TheoryError,
)
from .model import Arrow, Choice, Constraint, Distance, Event, Resource, Shifted, Stock, Task
from .quantities import Duration, Number, Time
from .results import (
    Alternatives,
    Answer,
    Explanation,
    Printed,
    Progress,
    Repairs,
    Result,
    Status,
    StopReason,
    Why,
)
from .solver import Cancel, Solver, main
from .statements import Close, Flow, Horizon, Setup, Statement, Take, Use

__all__ = [
    "Alternatives",
    "Answer",
    "Arrow",
    "AuditError",
    "Body",
    "BusyError",
    "Cancel",
    "Choice",
    "Close",
    "Constraint",
    "Distance",
    "Duration",
    "Error",
    "Event",
    "Explanation",
    "Flow",
    "Horizon",
    "InputError",
    "InternalError",
    "Interrupted",
    "Mistake",
    "ModelWarning",
    "Number",
    "Printed",
    "Progress",
    "Repairs",
    "Resource",
    "Result",
    "Setup",
    "Shifted",
    "Solver",
    "Statement",
    "Status",
    "Stock",
    "StopReason",
    "Take",
    "Task",
    "TheoryError",
    "Time",
    "Use",
    "Why",
    "__version__",
    "all_of",
    "any_of",
    "main",
    "testkit",
    "theory",
]
