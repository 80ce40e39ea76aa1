"""A course folder: its settings, its nbgrader assignments, and grading into its gradebook."""
