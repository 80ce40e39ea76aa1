"""Self-contained HTML pages, drawn from transcripts: feedback, lab report, overview, handout."""
