"""What grading is about: problems, tasks, the record of a run, and results."""
