"""The optimisers. `Moments` make a problem classical, and an `IntervalSet` makes it robust.

Numbers in parentheses are the paper's equations. Everything is per period, in decimals.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from robustedu import limits
from robustedu.errors import InfeasibleError, InputError, SolverError
from robustedu.model import checks
from robustedu.model.constraints import Constraints
from robustedu.model.feasible import feasible_set
from robustedu.model.methods import ShortStep, checked_method
from robustedu.model.moments import IntervalSet, Model, Moments
from robustedu.model.report import Report
from robustedu.model.results import Frontier, Portfolio
from robustedu.solver import frontier as tracing
from robustedu.solver import lifting, routes
from robustedu.solver.formulation import Problem, formulate
from robustedu.solver.game import NO_TARGET
from robustedu.solver.polytope import Polytope
from robustedu.solver.threads import single_threaded


@single_threaded
def min_risk(
    model: Moments | IntervalSet,
    target_return: float | None = None,
    *,
    constraints: Constraints | None = None,
    method: str | ShortStep = "auto",
) -> Portfolio:
    """The least worst-case variance with a worst-case return of at least the target: (1), (7).

    >>> min_risk(Moments([0.1, 0.2], [[1, 0], [0, 4]])).weights.round(6).tolist()
    [0.8, 0.2]
    """
    route, report = checked_method(method), _prepare(model, constraints)
    game, unit, target = report.problem.game, report.problem.return_unit, NO_TARGET
    if target_return is not None:
        target = checks.number("target_return", target_return) / unit
        if target > game.best_gain + 1e-9:
            raise InfeasibleError(_out_of_reach(report, target_return))
        # No return is below −2 · radius, so a lower target is as good as that one.
        target = min(max(target, -3 * game.polytope.radius), game.best_gain)
    with report.keeping_path():
        return report.portfolio(routes.solve(game, target, route))


@single_threaded
def max_utility(
    model: Moments | IntervalSet,
    risk_aversion: float,
    *,
    constraints: Constraints | None = None,
    method: str | ShortStep = "auto",
) -> Portfolio:
    """The largest worst case of μᵀx − λxᵀQx, where λ is `risk_aversion`: (2), (8)."""
    aversion = checks.number("risk_aversion", risk_aversion)
    if aversion < 0:
        raise InputError(f"risk_aversion must be 0 or more, and it is {aversion:g}.")
    if aversion == 0:
        return max_return(model, constraints=constraints, method=method)
    route, report = checked_method(method), _prepare(model, constraints)
    problem = report.problem
    report = replace(report, unit=aversion * problem.variance_unit)
    game = replace(problem.game, reward=problem.return_unit / report.unit)
    with report.keeping_path():
        best = report.portfolio(routes.solve(game, NO_TARGET, route))
    return replace(best, value=best.expected_return - aversion * best.variance)


@single_threaded
def max_return(
    model: Moments | IntervalSet,
    *,
    constraints: Constraints | None = None,
    method: str | ShortStep = "auto",
) -> Portfolio:
    """The largest worst-case return: (25). If several portfolios have it, the safest of them."""
    route, report = checked_method(method), _prepare(model, constraints)
    game = report.problem.game
    with report.keeping_path():
        solution = routes.solve(game, game.best_gain, route)
    best = report.portfolio(replace(solution, reduced_costs=game.top.prices))
    ceiling = -game.polytope.floor(game.top.prices) * report.problem.return_unit
    return replace(best, value=best.expected_return, gap=abs(float(ceiling) - best.expected_return))


@single_threaded
def max_sharpe(
    model: Moments | IntervalSet,
    risk_free: float = 0.0,
    *,
    constraints: Constraints | None = None,
    method: str | ShortStep = "auto",
) -> Portfolio:
    """The largest worst-case Sharpe ratio, through the lifting: (15), (16)."""
    route, rate = checked_method(method), checks.number("risk_free", risk_free)
    report = _prepare(model, constraints, rate)
    problem, game = report.problem, report.problem.game
    excess = game.best_gain * problem.return_unit
    if game.best_gain <= 1e-9:
        raise InfeasibleError(
            f"No portfolio beats the riskless rate: the best {_return_word(model)} is "
            f"{rate + excess:.6g}, and risk_free is {rate:g}. Hold the riskless asset, or lower "
            f"risk_free.{_yearly_hint(model, 'risk_free', rate, rate + excess)}"
        )
    report = replace(report, unit=problem.variance_unit / excess**2)  # the objective is 1/Sharpe²
    with report.keeping_path():
        solution = lifting.solve(game, route)
    best = report.portfolio(solution)

    # Un-lifting divides by κ, so measure everything again on the portfolio itself.
    height = problem.height(solution.z)
    sharpe = (best.expected_return - rate) / best.volatility
    ceiling = (solution.variance * report.unit - best.gap) ** -0.5
    floor = (best.expected_return - rate) / np.sqrt(
        best.variance + solution.gap * problem.variance_unit / height**2
    )
    gap = float(abs(ceiling - floor))
    if game.polytope.violation(solution.z[:-1] / height) > 1e-8 or not gap <= 1e-6 * sharpe:
        raise SolverError(
            "The portfolio with the best Sharpe ratio is so nearly riskless that its ratio cannot "
            "be proved. Leave out any cash-like asset, and pass its return as risk_free.",
            best.path,
        )
    return replace(best, value=sharpe, gap=gap)


@single_threaded
def frontier(
    model: Moments | IntervalSet,
    points: int = 25,
    *,
    constraints: Constraints | None = None,
    method: str | ShortStep = "auto",
) -> Frontier:
    """Efficient portfolios at evenly spaced returns, from least risk to most return: section 3.3.

    If the safest portfolio is also the best, the frontier is that one portfolio.
    """
    points = checks.whole("points", points, 2)
    limits.check_points(points)
    route, report = checked_method(method), _prepare(model, constraints)
    with report.keeping_path():
        solutions, stretches = tracing.frontier(report.problem.game, points, route)
    corners = [[report.portfolio(corner) for corner in stretch] for stretch in stretches]
    return Frontier(
        model,
        evaluate,
        tuple(report.portfolio(solution) for solution in solutions),
        tuple(corner for stretch in corners for corner in stretch),
        tuple((stretch[0].expected_return, stretch[-1].expected_return) for stretch in corners),
    )


@single_threaded
def evaluate(model: Moments | IntervalSet, weights: Any) -> Portfolio:
    """The worst case of any portfolio. Its `value` is the variance, and `gap` bounds its error.

    Here the corner of the box would claim 2.75, but no covariance matrix gets there:

    >>> box = IntervalSet([0, 0], [0, 0], [[0, 0], [0, 0]], [[1, 3], [3, 4]])
    >>> round(evaluate(box, [0.5, 0.5]).variance, 6)
    2.25
    """
    _check_model(model)
    if isinstance(weights, Portfolio):
        weights = weights.weights
    x = checks.vector("weights", weights, model.assets)
    if abs(x.sum() - 1) > 0.01:  # leave room for weights that were rounded
        raise InputError(
            f"weights must sum to 1, and they sum to {x.sum():g}. They are decimals, so 0.25 is "
            "25%: divide them by their sum."
        )
    problem = formulate(model._market, Polytope(np.zeros((0, len(x))), x, x, np.abs(x).max()))
    report = _report(model, problem)
    with report.keeping_path():
        return report.portfolio(routes.evaluate(problem.game, problem.game.polytope.lower))


def _check_model(model: Any) -> None:
    if not isinstance(model, Model):
        raise InputError(
            f"model must be Moments or an IntervalSet, and it is a {type(model).__name__}. Make "
            "one with Moments.from_returns(returns), samples.median() or samples.intervals(…)."
        )


def _prepare(model: Model, constraints: Constraints | None, risk_free: float = 0.0) -> Report:
    _check_model(model)
    feasible = feasible_set(constraints, model.assets)
    market = model._market
    if not market.box.is_point and not (
        market.box.upper_is_member and feasible.lower[: market.box.size].min() >= 0
    ):
        limits.check_general(market.box.size)
    return _report(model, formulate(market, feasible, risk_free))


def _report(model: Model, problem: Problem) -> Report:
    return Report(model, problem, problem.variance_unit)


def _return_word(model: Model) -> str:
    return "worst-case return" if isinstance(model, IntervalSet) else "expected return"


def _out_of_reach(report: Report, target: float) -> str:
    model, problem = report.model, report.problem
    most = problem.game.best_gain * problem.return_unit
    least = report.portfolio(routes.solve(problem.game, NO_TARGET, "auto")).expected_return
    return (
        f"target_return {target:g} is out of reach: the {_return_word(model)} of efficient "
        f"portfolios runs from {least:.6g} to {most:.6g}. Choose a target in that range, or use "
        f"max_return for the very top.{_yearly_hint(model, 'target_return', target, most)}"
    )


def _yearly_hint(model: Model, name: str, value: float, best: float) -> str:
    """Suggest the usual mix-up, if the value is far too large for one period."""
    periods, scale = model.periods_per_year, np.abs(model._means).max()
    if value <= max(2 * best, scale) or periods == 1:
        return ""
    example = f": {value:g} a year is about {value / periods:.3g} a period" if periods else ""
    return (
        f" Is {name} a yearly figure, or in percent? It must be per period, in decimals{example}."
    )
