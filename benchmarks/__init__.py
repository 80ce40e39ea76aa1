"""Speed of `optlabs grade` against stock nbgrader."""
