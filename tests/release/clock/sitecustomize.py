"""Shifts `time.time` by CLOCK_SHIFT seconds in each Python that has this folder on its path."""

import os
import time

_true_time, _shift = time.time, float(os.environ["CLOCK_SHIFT"])
time.time = lambda: _true_time() + _shift
