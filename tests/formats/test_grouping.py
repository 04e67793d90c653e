import os
import threading

import pytest

from pclprint.errors import InputError, ignore
from pclprint.formats.grouping import open_documents
from pclprint.options import JobOptions
from tests.samples import LINEAR, MUSEDATA, PAGE, saved


def grouped(*paths):
    return [[file.path.name for file in document.files] for document in open_documents(paths, JobOptions(), ignore)]


def part(number):
    return MUSEDATA.replace("part 1 of 1", f"part {number} of 2")


def test_a_folder_of_pages_is_one_document_in_numeric_order(tmp_path):
    for name in ("10", "2", "01", ".DS_Store", "2~", "Thumbs.db"):
        saved(tmp_path / name, PAGE)
    assert grouped(tmp_path) == [["01", "2", "10"]]


def test_page_files_named_one_by_one_stay_apart(tmp_path):
    assert grouped(saved(tmp_path / "b", PAGE), saved(tmp_path / "a", PAGE)) == [["b"], ["a"]]


def test_parts_join_until_one_comes_again(tmp_path):
    paths = [saved(tmp_path / name, part(name[1])) for name in ("a1", "a2", "b1", "b2")]
    assert grouped(*paths) == [["a1", "a2"], ["b1", "b2"]]


def test_linear_files_join_but_two_folders_do_not(tmp_path):
    paths = [saved(tmp_path / folder / name, LINEAR) for folder in "ab" for name in "12"]
    assert grouped(*paths[:2]) == [["1", "2"]]
    assert grouped(tmp_path / "a", tmp_path / "b") == [["1", "2"], ["1", "2"]]


def test_a_pipe_can_be_read_twice(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=saved, args=(tmp_path / "pipe", PAGE)).start()
    (document,) = open_documents([tmp_path / "pipe"], JobOptions(), ignore)
    assert len(list(document.pages())) == len(list(document.pages())) == 1


@pytest.mark.parametrize(("name", "words"), [("absent", "No such file"), ("a/b", "is empty"), ("a", "is empty")])
def test_what_cannot_be_read_is_named(name, words, tmp_path):
    (tmp_path / "a/b").mkdir(parents=True)
    with pytest.raises(InputError, match=f"{name}.*{words}"):
        grouped(tmp_path / name)
