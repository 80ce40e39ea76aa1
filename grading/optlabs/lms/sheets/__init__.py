"""Reading an instructor's sheets, and writing marks into them."""

from optlabs.compat.old_paths import old_names

__getattr__ = old_names(__name__)
