"""`python -m wedgeplan`."""

import sys

from wedgeplan.cli import main

sys.exit(main())
