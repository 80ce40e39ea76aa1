"""The hints that several labs share."""

from optlabs.compat.old_paths import old_names

__getattr__ = old_names(__name__)
