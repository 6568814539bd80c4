import kfactor
from kfactor.cli import watching
from kfactor.cli.main import main


def test_lines_come_at_a_pace_and_round_to_the_safe_side(monkeypatch, capsys):
    times = iter([0, 0.5, 1.2, 1.5, 3, 4, 40, 42])
    monkeypatch.setattr(watching, "clock", lambda: next(times))
    watcher = watching.Watcher(
        kfactor.Problem.of(kfactor.generate("uniform", 5), 2, 2, "edge", False)
    )
    for news in ((9, 0), (8, 0), (7, 0), (4, 3), (4, 3), (10 / 3, 29 / 9), (3.3, 3.3)):
        watcher(*news)
    assert capsys.readouterr().err.splitlines() == [
        "kfactor:    1 s  weight 8",
        "kfactor:    3 s  weight 4, bound 3, gap 33.4%",
        "kfactor:   40 s  weight 3.3333334, bound 3.2222222, gap 3.45%",
    ]


def test_the_command_shows_them_if_asked(monkeypatch, capsys):
    monkeypatch.setattr(watching, "_PAUSE", (0, 0))
    for flags in ((), ("--progress",)):
        assert main(["solve", "--example", "-d", "3", *flags]) == 0
        assert (", gap " in capsys.readouterr().err) == bool(flags)
