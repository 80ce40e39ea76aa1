"""The parts of a course that nbgrader owns: its gradebook and its folders."""
