"""Writing a course and a kit: assignments, notebooks and the files that they start with."""
