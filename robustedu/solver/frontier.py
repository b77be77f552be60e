"""The frontier algorithm of section 3.3, exact wherever the critical lines can be proved."""

from dataclasses import dataclass, replace

import numpy as np

from robustedu.solver.corner import Corner
from robustedu.solver.critical_line import Line
from robustedu.solver.game import NO_TARGET, Game
from robustedu.solver.polytope import Array
from robustedu.solver.routes import Method, Solution, by_corner, by_interior_point, certified


@dataclass(frozen=True)
class Segment:
    """A stretch of one line, with one matrix that proves both its ends and so all of it."""

    line: Line
    proof: Array
    low: Solution
    high: Solution


def frontier(
    game: Game, points: int, method: Method
) -> tuple[list[Solution], list[list[Solution]]]:
    """Solutions at evenly spaced targets, and each exact stretch's corners, by rising return."""
    corner = Corner(game) if method == "auto" else None
    segments = _segments(corner) if corner else []

    def solve(targets: Array) -> list[Solution]:
        found = _on_lines(corner, segments, targets) if corner else [None] * len(targets)
        missing = [k for k, solution in enumerate(found) if solution is None]
        rest = iter(by_interior_point(game, targets[missing], method) if missing else [])
        return [solution or next(rest) for solution in found]

    safest, best = solve(np.array([NO_TARGET, game.best_gain]))  # steps 1 and 2
    least = float(game.gain @ _netted(game, safest.z))
    if game.best_gain - least <= 1e-9 or best.variance <= safest.variance + safest.gap + best.gap:
        return [best], [[best]] if best.exact else []
    between = solve(np.linspace(least, game.best_gain, points)[1:-1])  # step 3
    return [safest, *between, best], _stretches(segments, safest, best)


def _netted(game: Game, z: Array) -> Array:
    """Cancel long against short in each asset. With no target, nothing else makes z do so."""
    overlap = np.where(np.bincount(game.asset) == 2, np.inf, 0.0)
    np.minimum.at(overlap, game.asset, z.clip(0))
    return z - overlap[game.asset]


def _stretches(segments: list[Segment], safest: Solution, best: Solution) -> list[list[Solution]]:
    """Join the pieces that meet. An end of the frontier may be proved on its own."""
    pieces = [[segment.low, segment.high] for segment in segments]
    stretches: list[list[Solution]] = []
    for piece in [[safest]] * safest.exact + pieces + [[best]] * best.exact:
        if stretches and np.abs(stretches[-1][-1].z - piece[0].z).max() < 1e-7:
            stretches[-1] += piece[1:]
        else:
            stretches.append(piece)
    return stretches


def _segments(corner: Corner) -> list[Segment]:
    proved = [
        (line, proof)
        for line in corner.lines()
        if corner.moves(line) and (proof := corner.proof(line, line.low, line.high)) is not None
    ][::-1]
    if not proved:
        return []
    spots = [(line, tau) for line, _ in proved for tau in (line.low, line.high)]
    answer = corner.answer(spots, [proof for _, proof in proved for _ in range(2)])
    ends = certified(corner.game, answer.z @ corner.game.gain, answer, corner.name)
    return [
        Segment(line, proof, replace(low, exact=True), replace(high, exact=True))
        for (line, proof), low, high in zip(proved, ends[::2], ends[1::2], strict=True)
        if low and high
    ]


def _on_lines(corner: Corner, segments: list[Segment], targets: Array) -> list[Solution | None]:
    """Read each target off its segment. Off the segments, try to prove the one point alone."""
    gain = corner.game.gain
    lows = np.array([gain @ segment.low.z for segment in segments])
    highs = np.array([gain @ segment.high.z for segment in segments])
    rows, spots, proofs = [], [], []
    for row, k in enumerate(np.searchsorted(highs, targets)):
        if k < len(segments) and lows[k] < targets[row]:
            line, share = segments[k].line, (targets[row] - lows[k]) / (highs[k] - lows[k])
            rows.append(row)
            spots.append((line, line.low + share * (line.high - line.low)))
            proofs.append(segments[k].proof)
    found: dict[int, Solution | None] = {}
    if rows:
        answer = corner.answer(spots, proofs)
        found = dict(
            zip(rows, certified(corner.game, targets[rows], answer, corner.name), strict=True)
        )
    return [
        replace(solution, exact=True) if (solution := found.get(row)) else by_corner(corner, target)
        for row, target in enumerate(targets)
    ]
