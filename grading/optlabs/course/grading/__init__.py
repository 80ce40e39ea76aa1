"""Grading a class, and storing and publishing the results. Start with `whole_class`."""

from optlabs.compat.old_paths import old_names

__getattr__ = old_names(__name__)
