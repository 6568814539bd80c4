from pathlib import Path

import pytest

from kfactor import InputError
from kfactor.study.planning import overrides
from kfactor.study.planning.configuration import CONF, configure, hydra_session, save_config

NAMES = ["my dir", "résumé 日本", "a=b", "#1 (x)", "a,b", "it's", "[1]", "007", "a\\b", "true"]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def jobs(*arguments, multirun=False, config_dir=None):
    with hydra_session():
        return [configure(job, config_dir) for job in overrides.jobs(arguments, multirun)]


def job(*arguments, **more):
    (only,) = jobs(*arguments, **more)
    return only


def cases(*arguments):
    return {run.case for run in job(*arguments).runs()}


def test_the_default_is_the_quick_study_and_composing_leaves_no_file():
    assert job().study == job("study=quick").study
    assert job().options.out == Path("out/quick")
    assert list(Path().iterdir()) == []


def test_a_problem_on_the_command_line_replaces_the_cells():
    found = cases("family=[uniform,clusters]", "n=[20,40]", "degree=[3,4]", "k=2", "seeds=10")
    assert len(found) == 80
    assert {
        (c.request.degree, c.request.k, c.request.connectivity) for c in cases("degree=null")
    } == {(None, 2, "edge")}


def test_any_other_key_holds_in_every_cell():
    runs = job("study=tables", "n=20", "seeds=[1,2]", "family=tree", "methods=[auto]").runs()
    assert {(r.case.source.n, r.case.source.family.label, r.method.label) for r in runs} == {
        (20, "tree", "auto")
    }
    assert {run.case.seed for run in runs} == {1, 2}
    assert len({(run.case.request.degree, run.case.request.k) for run in runs}) > 10


def test_a_familys_parameters():
    labels = {c.source.family.label for c in cases("family.dimension=[2,3]", "family=uniform")}
    assert labels == {"uniform", "uniform(dimension=3)"}
    labels = {c.source.family.label for c in cases("family=[tree,{name:uniform,norm:max}]")}
    assert labels == {"tree", "uniform(norm='max')"}


@pytest.mark.parametrize("path", sorted([*CONF.glob("family/*"), *CONF.glob("methods/*")]), ids=str)
def test_every_option_of_a_group_gives_a_plan(path):
    Path("sites.csv").touch()
    more = ["path=sites.csv"] if path.stem == "files" else []
    chosen = job(f"{path.parent.name}={path.stem}", "seeds=1", *more)
    assert chosen.study[path.parent.name] != job().study[path.parent.name]
    assert chosen.runs()


def test_file_names_are_taken_as_typed():
    for name in NAMES:
        assert overrides.parse(f"out={name}").value() == name
    name = " ".join(NAMES)
    chosen = job(f"out={name}", f"path={name}.tsp")
    assert (chosen.options.out, chosen.study["path"]) == (Path(name), f"{name}.tsp")
    assert job("out='a=b'").options.out == Path("a=b")
    assert job("path=[a b.tsp, é (1).tsp,'c,d']").study["path"] == ["a b.tsp", "é (1).tsp", "c,d"]


def test_a_multirun_is_the_product_of_its_sweeps():
    found = jobs("n=20,40", "family=tree,[line,uniform]", "out=é, ${n}", multirun=True)
    assert [(j.study["n"], j.study["family"], j.options.out.name) for j in found] == [
        (n, family, f"é, {n}") for n in (20, 40) for family in ("tree", ["line", "uniform"])
    ]
    paths = [j.study["path"] for j in jobs("path=é 1.tsp,#2.tsp", multirun=True)]
    assert paths == ["é 1.tsp", "#2.tsp"]


def test_shards_partition_the_runs_and_keep_a_case_together():
    study = "methods=[paper,auto]"
    shards = [j.runs() for j in jobs(study, "shards=3", "shard=range(3)", multirun=True)]
    assert all(shards)
    assert sorted(r.id for runs in shards for r in runs) == sorted(r.id for r in job(study).runs())
    assert sum(len({r.case for r in runs}) for runs in shards) == len(cases(study))


def test_the_kept_config_is_a_study_that_repeats_the_runs():
    Path("é=1").mkdir()
    first, second = job("study=tables", "seeds=2", "out=é=1"), job("n=12", "out=é=1")
    for saved in (first, second, first):
        save_config(saved)
    assert sorted(path.name for path in Path("é=1").iterdir()) == ["config-2.yaml", "config.yaml"]
    assert job("study=é=1/config.yaml").runs() == first.runs()
    assert job("study=é=1/config-2.yaml").runs() == second.runs()


def test_a_config_dir_adds_to_the_groups():
    Path("my conf (1)/family").mkdir(parents=True)
    Path("my conf (1)/family/two.yaml").write_text("# @package _global_\nfamily: [tree, line]\n")
    assert job("family=two", config_dir=Path("my conf (1)")).study["family"] == ["tree", "line"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("familly=uniform", "Did you mean 'family'"),
        ("method=paper", "Did you mean 'methods'"),
        ("+seed=3", "Did you mean 'seeds'"),
        ("n.x=3", "unknown key: 'n.x'"),
        ("study=tabels", "Did you mean 'tables'"),
        ("n=20,40", r"write n=\[20,40\], or add -m"),
        ("degree=[3,4", "cannot read"),
        ("tables", "write key=value"),
        ("~n", "cannot be removed"),
        ("executor=dask", "executor.address="),
        ("executor=dask executor.adress=x", "unknown key: 'executor.adress'"),
        ("workers=0", "workers must be"),
        ("shard=2 shards=2", "below shards"),
        ("out=${absent}", "'absent' not found"),
        ("study=worst_case n=9", "does not read n"),
        ("n=range(50,10)", "empty range"),
        ("n=[range(3,9),20]", "a range is a list already"),
        ("n=range(1,9,0)", "a step other than 0"),
        ("seeds=range(10000000000)", "limited to 1,000,000 runs"),
        ("allowed.count=3", "allowed, which is not set"),
        ("workers=100000", "limited to 1,024"),
    ],
)
def test_a_mistake_on_the_command_line_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        job(*arguments.split())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("degre: 3", "Did you mean 'degree'"),
        ("n: [1", "mine.yaml"),
        ("- n", "must be a mapping"),
        ("executor: dask", "on the command line"),
    ],
)
def test_a_mistake_in_a_study_file_is_named(text, message):
    Path("mine.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        job("study=mine.yaml")


def test_a_range_is_an_axis_and_in_a_multirun_makes_jobs():
    study = job("n=range(10,50,10)", "seeds=range(2)", "family.spread=range(0.1,0.4,0.1)").study
    assert (study["n"], study["seeds"]) == ([10, 20, 30, 40], [0, 1])
    assert study["family"][0]["spread"] == [0.1, 0.2, 0.3]
    Path("mine.yaml").write_text("cells:\n  - k: range(5, 2, -1)\n")
    assert job("study=mine.yaml").study["cells"] == [{"k": [5, 4, 3]}]
    assert [j.study["n"] for j in jobs("n=range(10,30,10)", multirun=True)] == [10, 20]
    for argument, message in (("n=range(9,3)", "empty range"), ("n=range(99999)", "10,000 jobs")):
        with pytest.raises(InputError, match=message):
            jobs(argument, multirun=True)


def test_limits_replace_the_degree_and_links_add_to_every_cell():
    Path("é (1).csv").write_text("source,target\n0,1\n")
    Path("mine.yaml").write_text("max_degree: [3, 4]\n")
    for arguments in (["max_degree=[3,4]"], ["study=mine.yaml"]):
        asked = {(c.request.degree, c.request.max_degree) for c in cases(*arguments)}
        assert asked == {(None, 3), (None, 4)}
    found = cases("allowed=[null,nearest]", "allowed.count=[4,6]", "keep=é (1).csv")
    assert {c.request.allowed for c in found} == {"", "nearest(count=4)", "nearest(count=6)"}
    assert {c.request.keep for c in found} == {"links(file='é (1).csv')"}
    assert len(found) == 3 * len(cases())
