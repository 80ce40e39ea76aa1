"""How well `optlabs similar` finds copies in a synthetic class, and how fast."""
