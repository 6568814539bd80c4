"""From a study's settings to its runs."""
