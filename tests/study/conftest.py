from tests.study.inline import inline, no_plots  # noqa: F401
