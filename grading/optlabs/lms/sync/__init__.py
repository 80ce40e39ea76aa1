"""Exchanging work and marks with Moodle through its web services."""
