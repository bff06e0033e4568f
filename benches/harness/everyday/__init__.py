"""Small problems as people bring them, each in many variations.

Every task lasts a while and a problem has one goal, so that the CP-SAT model is exact.
"""

import random

from . import diaries, workshops
from .draw import Draw

SHAPES = {shape.__name__: shape for shape in (*diaries.SHAPES, *workshops.SHAPES)}


def generate(shape: str, seed: int) -> str:
    return "\n".join([*SHAPES[shape](Draw(random.Random(f"{shape} {seed}"))), ""])
