"""Finding work that looks alike. Nothing here runs a submission or changes a mark."""
