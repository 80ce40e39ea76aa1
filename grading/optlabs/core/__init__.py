"""The student-side core: problems, transcripts, checks and results. It knows no lab by name."""
