"""From the runs of a function to its mark and its feedback. Start with `judge`."""
