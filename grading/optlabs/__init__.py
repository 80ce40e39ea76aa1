"""An auto-graded course in optimization methods that checks how the method ran."""

__version__ = "1.1.0"
