import pytest

import kfactor


@pytest.fixture
def read(tmp_path):
    """kfactor.read on a file with this content."""

    def read_content(content, name="sites.csv", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return kfactor.read(path, **options)

    return read_content
