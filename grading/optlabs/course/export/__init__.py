"""Marks on their way out: as the LMS shows them, and how they differ from the last export."""
