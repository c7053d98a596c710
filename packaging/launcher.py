import sys

from optstudio.cli import main

sys.exit(main())
