"""The handout's tables of iterations."""

import math
from types import ModuleType

import numpy as np

from optlabs.authoring import tr
from optlabs.reports.handout_tables import Rows


def quadratic_roots(reference: ModuleType) -> Rows:
    for b in (-1e2, -1e6, -1e7, -1e8, -1e9):
        school = (-b - math.sqrt(b * b - 4)) / 2
        stable = reference.quadratic_roots(1, b, 1).left
        yield {"$b$": b, tr("school formula"): school, "$c/q$": stable}


def sum_float32(reference: ModuleType) -> Rows:
    terms = np.array([1, 1, 1, 1, 2**24], np.float32)
    large_first = np.cumsum(terms[::-1])
    for k, total in enumerate(large_first, 1):
        small_first = reference.sum_float32(terms[:k])
        yield {
            tr("terms added"): k,
            tr("large terms first"): int(total),
            tr("small terms first"): int(small_first),
        }


def differences(reference: ModuleType) -> Rows:
    for h in (1, 0.1, 0.01):
        forward = reference.forward_difference(lambda x: x**3, 2, h)
        central = reference.central_difference(lambda x: x**3, 2, h)
        yield {"$h$": h, "$D_+$": forward, "$D_0$": central}
