import pytest

from pclprint.transport.memory import Habits, recall, remember, turn


@pytest.mark.parametrize(
    "text", ["", "[]", '{"version": 9, "habits": {"answers": true}}', '{"version": 1, "habits": {"owed": 1e9}}']
)
def test_a_damaged_record_is_forgotten(tmp_path, text):
    remember("printer", Habits(answers=False))
    assert (recall("printer"), recall("another")) == (Habits(answers=False), Habits())
    (record,) = (tmp_path / "cache/printers").iterdir()
    record.write_text(text)
    assert recall("printer") == Habits()


def test_without_a_cache_the_process_still_remembers(tmp_path):
    (tmp_path / "cache").write_text("not a folder")
    with turn("printer", pytest.fail):
        remember("printer", Habits(answers=False))
    assert recall("printer").answers is False
