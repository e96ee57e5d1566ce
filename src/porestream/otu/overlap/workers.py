"""Share the work on a stream of batches among threads, so that their number changes no result."""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Self


@dataclass
class Task:
    """The three stages of a batch. Any number of threads may `search` at once, each giving its own number."""

    begin: Callable[[], None]
    search: Callable[[int], None]
    finish: Callable[[], None]
    has_begun: threading.Event = field(default_factory=threading.Event)
    may_search: bool = False
    caller_is_searching: threading.Lock = field(default_factory=threading.Lock)


class Workers:
    """Runs tasks one after the other. Use it in a `with` block, from one thread: the caller, which counts as thread 0.

    Another thread takes each task through its stages. The caller meanwhile reads ahead, and then helps with the search.
    So with two threads neither waits, as long as finishing a batch takes less time than reading one.
    """

    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._leader, self._helpers = ThreadPoolExecutor(1), ThreadPoolExecutor(max(1, threads - 2))
        self._pending: deque[tuple[Task, Future[None]]] = deque()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._leader.shutdown()
        self._helpers.shutdown()

    def submit(self, task: Task) -> None:
        """Queue a task, and help with the one before. This may raise the failure of an earlier task."""
        if self._threads == 1:
            task.begin()
            task.search(0)
            task.finish()
            return
        before = self._pending[-1] if self._pending else None
        self._pending.append((task, self._leader.submit(self._run, task, before and before[1])))
        if before:
            self._help(before[0])
        while len(self._pending) > 2:
            self._pending.popleft()[1].result()

    def settle(self) -> None:
        """Help until all tasks are done."""
        while self._pending:
            task, done = self._pending.popleft()
            self._help(task)
            done.result()

    def _help(self, task: Task) -> None:
        task.has_begun.wait()
        with task.caller_is_searching:
            if task.may_search:
                task.search(0)

    def _run(self, task: Task, before: Future[None] | None) -> None:
        try:
            if before:
                before.result()
            task.begin()
            task.may_search = True
        finally:
            task.has_begun.set()
        searches = [self._helpers.submit(task.search, thread) for thread in range(2, self._threads)]
        task.search(1)
        wait(searches)
        with task.caller_is_searching:
            task.may_search = False
        task.finish()
