import io

from pclprint.spool.archive import Archive
from pclprint.spool.states import Event


def submit(queue, data, name="tune.mpg"):
    return queue.submit(io.BytesIO(data), name=name).id


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_same_name_overwrites_nothing(queue):
    done = queue.store.folders.done
    (done / "tune-3.mpg").write_bytes(b"someone's")
    for data in (b"1", b"2", b"3"):
        queue.cancel(submit(queue, data))
    Archive(queue.store).tidy()
    assert files(done) == {"tune.mpg": b"1", "tune-2.mpg": b"2", "tune-3.mpg": b"someone's", "tune-3-2.mpg": b"3"}
    assert [queue.sources(job_id)[0].path.read_bytes() for job_id in (1, 2, 3)] == [b"1", b"2", b"3"]


def test_a_note_never_takes_the_place_of_a_document(queue):
    archive = Archive(queue.store)
    for name in ("a.error.txt", "a", "b", "b.error.txt"):
        archive.finish(submit(queue, b"input", name), Event.FAIL, "why")
    assert sorted(data[:3] for data in files(queue.store.folders.failed).values()) == [b"inp"] * 4 + [b"why"] * 4


def test_expiry_takes_finished_jobs_and_only_their_own_files(queue):
    archive, failed = Archive(queue.store), queue.store.folders.failed
    archive.finish(submit(queue, b"old"), Event.FAIL, "why")
    for path in list(failed.iterdir()):
        path.unlink()  # its owner has tidied up, so the name looks free
    archive.finish(submit(queue, b"new"), Event.FAIL, "why")
    submit(queue, b"waiting")
    queue.store.update(1, finished=1.0)
    archive.expire(3600)
    assert [job.id for job in queue.jobs()] == [2, 3]
    assert queue.sources(2)[0].path.read_bytes() == b"new"
    archive.expire(0)
    assert ([job.id for job in queue.jobs()], files(failed)) == ([3], {})


def test_an_id_is_not_used_again_after_expiry(queue):
    archive = Archive(queue.store)
    archive.finish(submit(queue, b"1"), Event.CANCEL)
    archive.expire(0)
    assert submit(queue, b"2") == 2


def test_a_document_without_a_job_is_kept(queue):
    submit(queue, b"owned")
    (queue.store.folders.documents / "0123456789abcdef-lost.mpg").write_bytes(b"stray")
    Archive(queue.store).rescue_strays()
    found = files(queue.store.folders.failed)
    assert found["lost.mpg"] == b"stray"
    assert sorted(found) == ["lost.mpg", "lost.mpg.error.txt"]
    assert queue.sources(1)[0].path.read_bytes() == b"owned"
