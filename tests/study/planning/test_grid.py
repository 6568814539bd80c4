import math

import pytest

from kfactor import InputError, InputWarning
from kfactor.study.storing.labels import label_of, parameters_of
from tests.study.sweeping import OWN, own, runs_of


def ids(**settings):
    return [run.id for run in runs_of(**settings)]


def test_lists_multiply_and_repeats_do_not():
    runs = runs_of(family=["uniform", "tree"], n=[8, 10, 8], seeds=3, methods=["paper", "auto"])
    assert len(runs) == len({run.id for run in runs}) == 2 * 2 * 3 * 2
    assert len({run.case.id for run in runs}) == 2 * 2 * 3


def test_seeds_are_a_count_or_a_list():
    assert [run.case.seed for run in runs_of(seeds=3)] == [0, 1, 2]
    assert [run.case.seed for run in runs_of(seeds=[3])] == [3]


def test_cells_change_the_studys_keys():
    runs = runs_of(k=1, cells=[{"degree": [3, 4]}, {"degree": None, "k": 3, "degree_spread": 2}])
    problems = [
        (run.case.request.degree, run.case.request.degree_spread, run.case.request.k)
        for run in runs
    ]
    assert problems == [(3, 0, 1), (4, 0, 1), (None, 0, 3)]


@pytest.mark.parametrize(
    "change",
    [
        {"family": "tree"},
        {"family": {"name": "uniform", "norm": 1}},
        {"n": 9},
        {"seeds": [1]},
        {"degree": None},
        {"degree_spread": 1},
        {"k": 1},
        {"connectivity": "vertex"},
        {"multigraph": True},
        {"methods": "christofides"},
        {"choice": "random"},
        {"max_link": 0.5},
        {"keep": "tree"},
        {"allowed": "nearest"},
        {"forbidden": "random"},
    ],
)
def test_whatever_can_change_a_result_changes_the_id(change):
    assert ids(**change) != ids()


@pytest.mark.parametrize(
    "change",
    [{"family": {"name": "uniform", "dimension": 2}}, {"reference": "cbc"}, {"memory_limit": 900}],
)
def test_nothing_else_does(change):
    assert ids(**change) == ids()


@pytest.mark.parametrize(
    ("method", "anytime"),
    [
        ("paper", False),
        ("chan", False),
        ("auto", True),
        ("cbc", True),
        (own("ring"), False),
        (own("budgeted"), True),
    ],
)
def test_a_time_limit_makes_another_run_only_if_the_method_spends_it(method, anytime):
    assert (ids(methods=method, time_limit=5) != ids(methods=method, time_limit=6)) == anytime


def test_the_references_limit_falls_back_on_the_runs_and_auto_always_has_one():
    def limit(**settings):
        return runs_of(**settings)[0].reference.limits.time

    assert limit(reference="cbc") is None
    assert limit(reference="auto") == 60
    assert limit(reference="auto", time_limit=5) == 5
    assert limit(reference="cbc", time_limit=5, reference_time_limit=7) == 7


def test_a_label_has_the_parameters_that_are_not_defaults_and_gives_them_back():
    runs = runs_of(family={"name": "uniform", "dimension": [2, 3], "norm": ["max", math.inf]})
    assert [run.case.source.family.label for run in runs] == [
        "uniform(norm='max')",
        "uniform(norm=inf)",
        "uniform(dimension=3, norm='max')",
        "uniform(dimension=3, norm=inf)",
    ]
    odd = {"a": "it's (a, b=1)", "b": [-math.inf, None, {"c": True}]}
    assert parameters_of(label_of("f", odd)) == odd


def test_files_by_name_folder_and_pattern_are_identified_by_name_and_content(tmp_path):
    for folder in ("a [1]", "b"):
        (tmp_path / folder).mkdir()
        for name in ("x.csv", "y.TSP", "z.geojson", "x.opt.tour", ".hidden.csv"):
            (tmp_path / folder / name).write_text(name)
    with pytest.warns(InputWarning, match=r"left out of .*: x.opt.tour\."):
        whole = ids(family="files", path=str(tmp_path / "a [1]"), n=[5, 6])
    assert len(whole) == 3
    listed = [str(tmp_path / "b" / name) for name in ("*.csv", "y.TSP", "z.geojson")]
    assert ids(family="files", path=listed) == whole
    (tmp_path / "b" / "x.csv").write_text("changed")
    assert ids(family="files", path=str(tmp_path / "b" / "x.csv")) != whole[:1]


def test_the_seeds_of_a_file_share_a_reference_unless_they_draw_degrees(tmp_path):
    (tmp_path / "x.csv").touch()
    for spread, references in ((0, 1), (2, 3)):
        runs = runs_of(family="files", path=str(tmp_path), seeds=3, degree_spread=spread)
        assert (len(runs), len({run.case.id for run in runs})) == (3, references)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"family": "unifrom"}, "Did you mean 'uniform'"),
        ({"family": {"name": "uniform", "dimensions": 3}}, "Did you mean 'dimension'"),
        ({"family": {"name": "uniform", "dimension": 0}}, "dimension must be"),
        ({"family": {"dimension": 3}}, "give a name"),
        ({"family": "files"}, "needs path"),
        ({"family": "files", "path": "absent.tsp"}, "absent.tsp: no such file"),
        ({"path": "x.tsp"}, "path is for family=files"),
        ({"methods": ["papr"]}, "Did you mean 'paper'"),
        ({"methods": []}, "empty list"),
        ({"methods": {"name": "auto", "effort": 2}}, "no parameters"),
        ({"methods": "absent_module.f"}, "cannot import 'absent_module'"),
        ({"methods": f"{OWN}.absent"}, "no function 'absent'"),
        ({"methods": own("logged")}, "missing a required argument: 'folder'"),
        ({"methods": own("logged", folder="x", seed=1)}, "from the sweep"),
        ({"n": 1}, "at least 2"),
        ({"n": 20.5}, "n must be an integer"),
        ({"seeds": 0}, "seeds"),
        ({"degree": "none"}, r"degree \(or null\)"),
        ({"k": -1}, "k must be"),
        ({"connectivity": "node"}, "edge, vertex"),
        ({"multigraph": "yes"}, "true or false"),
        ({"time_limit": 0}, "positive number of seconds"),
        ({"memory_limit": "2GB"}, "positive number of MB"),
        ({"reference": "optimum"}, "unknown reference"),
        ({"cells": [{"degre": 3}]}, "Did you mean 'degree'"),
        ({"cells": {"degree": 3}}, "list of mappings"),
        ({"seeds": 10_000_000}, "10,000,000 instances, and a sweep is limited to 1,000,000 runs"),
        ({"seeds": 1000, "n": list(range(8, 2008))}, "this grid has 2,000,000 runs"),
        ({"seeds": [2**63]}, "limited to 2.63"),
        ({"n": 10**9}, "n is limited to 500,000"),
        ({"n": 10**9, "methods": own("ring")}, "10,000,000 with a method of your own"),
        ({"k": 10**30}, "k is limited to"),
        ({"family": {"name": "uniform", "dimension": 10**9}}, "dimension is limited to"),
        ({"family": {"name": "uniform", "dimension": 1000}, "n": 10**5 + 1}, "n times dimension"),
        ({"max_degree": 3}, "add degree=null"),
        ({"max_link": -1}, "non-negative weight"),
        ({"degree": "file"}, "degree=file is for family=files"),
        ({"keep": "file"}, "keep=file is for family=files"),
        ({"keep": "tre"}, "Did you mean 'tree'"),
        ({"keep": "absent.csv"}, "unknown rule or file for keep"),
        ({"allowed": {"name": "nearest", "count": 0}}, "count must be"),
        ({"forbidden": {"name": "random", "share": 2}}, "share must be"),
        ({"methods": {"name": "paper", "function": len}}, "one of kfactor's names"),
        ({"methods": own("logged", folder=object())}, "Bind any other value in a closure"),
    ],
)
def test_a_bad_setting_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        runs_of(**settings)


def test_a_method_that_ignores_the_choice_runs_once():
    methods = ["paper", "exact", "christofides", own("ring")]
    runs = runs_of(methods=methods, choice=["random", "costliest"])
    assert [run.choice for run in runs] == ["random", "costliest", *["cheapest"] * 3]
    assert [run.id for run in runs[2:]] == ids(methods=methods[1:])


def test_a_cell_with_limits_replaces_the_exact_degree_and_the_other_way_round():
    (limited,) = runs_of(degree=4, cells=[{"max_degree": 3}])
    (exact,) = runs_of(degree=None, max_degree=3, cells=[{"degree": 4}])
    assert (limited.case.request.words, exact.case.request.words) == (
        ["k=2", "max_degree=3"],
        ["degree=4", "k=2"],
    )
