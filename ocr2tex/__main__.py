import sys

from ocr2tex.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
