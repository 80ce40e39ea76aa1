"""The checks that all iterative methods, and all bracketing methods, have in common."""

from optlabs.compat.old_paths import old_names

__getattr__ = old_names(__name__)
