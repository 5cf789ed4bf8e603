"""`python -m exactnc`, the same as the `exactnc` command."""

import sys

from exactnc.cli import main

if __name__ == "__main__":
    sys.exit(main())
