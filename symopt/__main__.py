import sys

from symopt.cli.main import main

sys.exit(main())
