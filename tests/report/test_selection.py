import pytest

from kfactor import InputError
from kfactor.report.selection import selected
from tests.report.rows import frame, runs, spread

ROWS = frame(
    runs(1.0, k=2, **spread(0.02)),
    runs(1.1, k=3, degree=None, **spread(0.1)),
    runs(1.2, k=10, multigraph=True, family="f(a=1, b=2)", family_name="f"),
).set_axis([5, 5, 0])


@pytest.mark.parametrize(
    ("conditions", "ks"),
    [
        (["k=3"], [3]),
        (["k=2,10"], [2, 10]),
        (["k=[2,10]"], [2, 10]),
        (["k=3..10"], [3, 10]),
        (["k >= 3", "k<10"], [3]),
        (["family.spread=1e-1"], [3]),
        (["family.spread!=0.1"], [2, 10]),
        (["family=clusters"], [2, 3]),
        (["family=clusters(spread=0.02),f(a=1, b=2)"], [2, 10]),
        (["degree=null"], [3]),
        (["degree<4"], [2, 10]),
        (["multigraph=true"], [10]),
    ],
    ids=str,
)
def test_conditions(conditions, ks):
    assert selected(ROWS, conditions)["k"].tolist() == ks


@pytest.mark.parametrize(
    ("condition", "words"),
    [
        ("k", "cannot read the condition"),
        ("k=7", "no row is left by k=7: k is 2, 3, 10"),
        ("k=two", "holds numbers"),
        ("method<3", "holds words"),
        ("spread=0.1", "Did you mean family.spread"),
    ],
)
def test_a_bad_condition_says_what_is_there(condition, words):
    with pytest.raises(InputError, match=words):
        selected(ROWS, [condition])
