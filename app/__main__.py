"""`python -m ruleproof`."""

import sys

from ruleproof.cli import main

if __name__ == "__main__":
    sys.exit(main())
