"""Hides an optional grammar, on which each start of nbgrader would spend over a second."""

raise ImportError("left out of the tests")
