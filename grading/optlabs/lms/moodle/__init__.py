"""Moodle's grading worksheet and gradebook."""
