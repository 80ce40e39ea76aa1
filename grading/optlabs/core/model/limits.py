"""What student code may use."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    cpu_seconds: float = 2.0  # for one call of a function, or one top-level statement
    function_seconds: float = 30.0  # CPU time for all the calls of one function
    waiting_seconds: float = 3.0  # asleep or blocked in one call; a wait for the CPU is free
    memory_mb: int = 1024  # on top of what Python and NumPy take
    file_mb: int = 16  # the largest file in the scratch folder
    forbidden_imports: tuple[str, ...] = (
        *("scipy", "sklearn", "statsmodels", "mpmath", "nlopt", "cvxpy", "cvxopt", "lmfit"),
        *("torch", "jax", "tensorflow", "optlabs", "reference"),
    )
