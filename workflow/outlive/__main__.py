import sys

from outlive.cli import main

sys.exit(main())
