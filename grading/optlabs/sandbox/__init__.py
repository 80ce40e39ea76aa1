"""Running student code in a confined worker process, which exchanges only plain data."""
