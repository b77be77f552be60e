"""The solver, in NumPy and SciPy on plain arrays. It is written to be read, not imported.

Every problem becomes one `Game`: an investor picks a point of a polytope, and nature picks a
positive semidefinite matrix from a box. A good order to read in:

    the standard form    polytope, box, game, formulation, lifting
    the proof            certificate
    the appendix         barriers, newton, start, short_step
    the everyday method  primal_dual, primal_dual_step
    the exact frontier   critical_line, corner, completion, frontier
    the rest             linear, chart, membership, routes, threads

Numbers in parentheses are equations of Tütüncü and Koenig's paper. docs/algorithm.md has the
derivations.
"""
