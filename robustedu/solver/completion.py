"""A quick search for a semidefinite matrix in a box. It may miss one, but never errs."""

import numpy as np

from robustedu.solver.box import ROUNDING, is_semidefinite, support
from robustedu.solver.polytope import Array


def complete(
    lower: Array, upper: Array, guess: Array, *, depth: float, margin: float = -ROUNDING / 2
) -> Array | None:
    """A matrix between the bounds with every eigenvalue above `margin`, or `None`.

    This is Douglas and Rachford's iteration between the box and the cone. Aiming at
    eigenvalues of `depth`, inside the cone, makes it arrive and not merely converge.
    """
    point = guess.clip(lower, upper)
    for _ in range(150):
        in_box = point.clip(lower, upper)
        if is_semidefinite(in_box, margin):
            return in_box
        eigenvalues, vectors = np.linalg.eigh(2 * in_box - point)
        low = eigenvalues < depth
        push = (vectors[:, low] * (depth - eigenvalues[low])) @ vectors[:, low].T
        push = (push + push.T) / 2
        if support(lower, upper, push) < 0:
            return None  # push ⪰ 0 has a negative product with the whole box: no Q ⪰ 0 is in it
        point = in_box + push
    return None
