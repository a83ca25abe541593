"""One pass of csv.reader over a file. Prints the number of rows below the header."""

import csv
import sys

with open(sys.argv[1], newline="") as file:  # noqa: PTH123 (importing pathlib would be timed)
    reader = csv.reader(file)
    for _ in reader:
        pass
print(reader.line_num - 1)
