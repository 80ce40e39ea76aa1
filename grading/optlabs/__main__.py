"""`python -m optlabs`, which is how a kit runs its commands."""

import sys

from optlabs.cli import main

if __name__ == "__main__":
    sys.exit(main())
