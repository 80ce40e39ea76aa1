"""Importing what students handed in to an LMS."""
