"""SciPy's side of each job. It prints the seconds of one call, and the mean of the answers."""

import sys
import time

from scipy.stats import studentized_range

start = time.perf_counter()
if sys.argv[1] == "tails":
    answers = [studentized_range.sf(0.5 + 0.0007 * i, 10, 30) for i in range(0, 10_000, 100)]
else:
    answers = [studentized_range.ppf(0.95, 3 + i, 10 + i * 7 % 191) for i in range(0, 300, 10)]
print((time.perf_counter() - start) / len(answers), sum(answers) / len(answers))
