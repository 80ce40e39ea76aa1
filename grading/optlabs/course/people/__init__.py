"""The students of a course: who is who, and renaming, merging and dropping them."""
