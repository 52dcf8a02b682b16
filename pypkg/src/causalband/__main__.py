import sys

from causalband._cli import main

if __name__ == "__main__":
    sys.exit(main())
