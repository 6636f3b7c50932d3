"""The sqlrun command: hands the process over to the program."""

import os
import sys

from sqlrun import PROGRAM


def main() -> None:
    os.execv(PROGRAM, ["sqlrun", *sys.argv[1:]])


if __name__ == "__main__":
    main()
