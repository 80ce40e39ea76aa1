"""Pictures of a failing run, for the feedback."""

from optlabs.reports.pictures import slopes_against_eps, squared_errors

PICTURES = {
    f"{function}.{check}": slopes_against_eps
    for function in ("midpoint", "chord", "newton", "newton_raphson", "marquardt")
    for check in ("accuracy", "stop")
}
PICTURES["newton.quadratic_convergence"] = squared_errors
