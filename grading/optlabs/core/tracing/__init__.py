"""Watching a function run, and laying the run out step by step. It needs only NumPy."""
