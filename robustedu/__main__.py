"""`python -m robustedu`, for when the `robustedu` script is not on PATH."""

import sys

from robustedu.cli import main

if __name__ == "__main__":
    sys.exit(main())
