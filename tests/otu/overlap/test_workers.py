import pytest

from porestream.otu.overlap.workers import Task, Workers


def logged(number, log, fails_in=""):
    def stage(name, *_):
        log.append((number, name))
        if name == fails_in:
            raise OSError(name)

    return Task(lambda: stage("begin"), lambda thread: stage("search"), lambda: stage("finish"))


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_stages_and_tasks_keep_their_order(threads):
    log = []
    with Workers(threads) as workers:
        for number in range(50):
            workers.submit(logged(number, log))
            if number % 7 == 0:
                workers.settle()
                assert log[-1] == (number, "finish")
    expected = [(number, name) for number in range(50) for name in ("begin", "search", "finish")]
    assert [entry for entry, before in zip(log, [None, *log], strict=False) if entry != before] == expected


@pytest.mark.parametrize("threads", [1, 2, 5])
@pytest.mark.parametrize("stage", ["begin", "search", "finish"])
def test_a_failure_is_raised_and_no_later_task_begins(threads, stage):
    log = []

    def run():
        with Workers(threads) as workers:
            for number in range(10):
                workers.submit(logged(number, log, stage if number == 3 else ""))
            workers.settle()

    with pytest.raises(OSError, match=stage):
        run()
    assert max(number for number, _ in log) == 3
