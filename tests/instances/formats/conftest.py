import pytest

from instances import read


@pytest.fixture
def notices():
    return []


@pytest.fixture
def load(tmp_path, notices):
    """Save text or bytes as a file and read it. The reader's notices go to `notices`."""

    def load(content, suffix=".csv", reader=read, **options):
        path = tmp_path / f"orders{suffix}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)

        def note(notice):
            notices.append(notice.removeprefix(f"{path}: "))

        return reader(path, notify=note, **options)

    return load
