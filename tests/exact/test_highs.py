import subprocess
import sys

from tests.support import ROOT

# HiGHS's scheduler belongs to the process, so this needs a fresh one.
SCRIPT = """
import highspy
import numpy as np

from kfactor.exact.highs import Simplex, Sparse

def ours():
    lp = Simplex()
    lp.add_columns(np.array([1.0, 2.0]), 0, 1)
    lp.add_rows(1.5, np.inf, Sparse(np.array([0, 2]), np.array([0, 1]), np.ones(2)))
    assert (lp.run(), lp.vertex().objective) == ("optimal", 2)

def theirs():
    lp = highspy.Highs()
    lp.setOptionValue("output_flag", False)
    lp.setOptionValue("threads", 2)
    lp.addCol(1, 3, 4, 0, [], [])
    assert lp.run() == highspy.HighsStatus.kOk

for run in (ours, theirs, ours, theirs):
    run()
"""


def test_the_callers_own_runs_keep_their_threads():
    ended = subprocess.run([sys.executable, "-c", SCRIPT], cwd=ROOT, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
