"""Building blocks for the problems of a lab."""
