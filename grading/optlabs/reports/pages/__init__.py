"""The HTML pages. Each module fills in one template."""

from optlabs.compat.old_paths import old_names

__getattr__ = old_names(__name__)
