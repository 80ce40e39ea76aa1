"""Measuring the grader itself, on right variants, known mistakes and mechanical mutants."""
