"""Loading a student's code and calling it, within limits, with every call recorded."""
