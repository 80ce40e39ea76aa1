"""The pictures of a run that all labs share."""
