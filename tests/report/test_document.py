from tests.report.rows import OTHER_PROBLEMS, dimension, document, own, runs, unsolved


def test_a_line_as_it_is_printed():
    (table,) = document(runs(1.0, 1.2)).tables
    (block,) = table.blocks
    assert block.heading == "2-edge-connected, d = 3 (paper: algorithm1)"
    assert dict(zip(table.columns, *block.rows, strict=True)) == {
        "family": "uniform",
        "n": "20",
        "runs": "2",
        "repaired": "100%",
        "mean": "1.100 ± 1.271",  # Student's t with one degree of freedom is 12.7062
        "max": "1.200",
        "bound": "2.5",
    }


def test_each_kind_of_reference_has_its_own_table_which_says_what_it_lacks():
    report = document(
        runs(1.1, 1.1),
        runs(1.4, reference_kind="lower_bound"),
        runs(1.0, reference_kind="", ratio=None),
        unsolved("timeout", "slow"),
    )
    titles = ["Ratios to the optimum", "Ratios to a lower bound", "Runs without a reference"]
    assert [table.title for table in report.tables] == titles
    assert [table.blocks[0].rows[0][2] for table in report.tables] == ["2/5", "1/5", "1/5"]
    assert report.tally == (
        "5 runs: 2 against the optimum, 1 against a lower bound, 1 without a reference, "
        "1 timed out."
    )


def test_headings_tell_choices_and_versions_apart():
    report = document(runs(1.1), runs(1.2, choice="costliest"), runs(1.3, code_version="2"))
    assert [block.heading.split(", ", 2)[2] for block in report.tables[0].blocks] == [
        "cheapest choice, version 1 (paper: algorithm1)",
        "cheapest choice, version 2 (paper: algorithm1)",
        "costliest choice, version 1 (paper: algorithm1)",
    ]
    assert report.notices[-1].items == ["version 1: code 1, cbc 2", "version 2: code 2, cbc 2"]


def test_methods_stand_side_by_side_with_their_time_limits():
    mine = runs(1.2, method="mine.greedy", own_version="abc")
    table, _ = document(runs(1.1), runs(1.0, method="auto", time_limit=30.0), mine).tables
    (block,) = table.blocks
    methods = [row[table.columns.index("method")] for row in block.rows]
    assert methods == ["auto, 30 s", "mine.greedy", "paper: algorithm1"]


def test_edited_own_code_is_told_apart():
    (table,) = document(runs(1.1, own_version="abc"), runs(1.2, own_version="def")).tables
    assert ["own code abc" in block.heading for block in table.blocks] == [True, False]


def test_a_file_shows_its_name_and_its_reference():
    rows = runs(1.1, family="files(closure=True)", instance="berlin52", reference=7542.0)
    (table,) = document(rows).tables
    cells = dict(zip(table.columns, table.blocks[0].rows[0], strict=True))
    assert (cells["family"], cells["reference"]) == ("berlin52(closure=True)", "7542")


def test_each_problem_has_its_own_heading():
    rows = [runs(2 + i, guarantee=None, **other) for i, (other, _) in enumerate(OTHER_PROBLEMS)]
    (table,) = document(runs(1), *rows).tables
    headings = {float(block.rows[0][4]): block.heading for block in table.blocks}
    assert len(set(headings.values())) == 1 + len(rows)
    assert all(words in headings[2 + i] for i, (_, words) in enumerate(OTHER_PROBLEMS))


def test_parameters_sort_as_numbers_and_a_swept_default_is_named():
    (table,) = document(*(runs(1.1, **dimension(value)) for value in (10, 1, 16, 2, 3))).tables
    families = [row[0] for row in table.blocks[0].rows]
    assert families == [f"uniform(dimension={value})" for value in (1, 2, 3, 10, 16)]


def test_a_claim_has_its_own_column_and_a_counterexample_heads_the_report():
    report = document(own(1.1, 1.6, claimed_ratio=1.5))
    (table,), (alert,) = report.tables, report.alerts
    cells = dict(zip(table.columns, table.blocks[0].rows[0], strict=True))
    assert (cells["bound"], cells["claimed"]) == ("–", "1.5!")
    assert alert.title == "Counterexamples: a claimed ratio is broken in 1 run"
