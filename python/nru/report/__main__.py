"""The program behind `nru report`."""
import argparse
import sys

from . import Refusal, write_report


def main() -> int:
    parser = argparse.ArgumentParser(prog="nru report",
                                     description="Turn a result folder into a web page")
    parser.add_argument("folder", metavar="DIR")
    parser.add_argument("--force", action="store_true",
                        help="Replace files that an earlier report did not write")
    arguments = parser.parse_args()
    try:
        page = write_report(arguments.folder, arguments.force)
    except Refusal as refusal:
        print(refusal, file=sys.stderr)
        return 2
    except OSError as error:
        print(f"nru: {error}", file=sys.stderr)
        return 1
    print(f"Wrote {page}", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main())
