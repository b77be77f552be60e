"""Robust asset allocation, after Tütüncü and Koenig (2004)."""

from robustedu.errors import InfeasibleError, InputError, SolverError

__all__ = ["InfeasibleError", "InputError", "SolverError"]
