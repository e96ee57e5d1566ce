"""The path that is nearest to a read, between two nodes or onwards from one, by the wavefronts of edit distance.

The work follows the read's errors, and not the number of paths, which doubles with every bubble.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from porestream._buffer cimport Buffer

cdef enum:
    # The sizes of the tables, which take up to 8 MB. A search that outgrows one gives no path.
    SLOT_BITS = 17
    MAX_FRONTS = 1 << 14
    MAX_TRACES = 1 << 19
    # This bounds the time of one search.
    MAX_VISITS = 1 << 22
    # A front that is this many bases behind the best is given up: with as many edits, it is on a wrong path.
    MAX_LAG = 100
    UNREACHABLE = 1 << 30
    # Without a target, fronts are given up sooner: whole reads are aligned, and the time goes by this number.
    MAX_FREE_LAG = 60
    # The read has left the graph once it has this many edits beyond the rate allowed. A poor stretch has fewer.
    MAX_EXCESS_EDITS = 30
    NO_TARGET = -1

# The tip of an alignment: `aligned` bases of the read reach up to `position` in the node.
cdef struct Front:
    int32_t node, position, aligned
    int32_t trace

# An entry of the hash table: the most bases aligned on one diagonal of a node, in the search with that number.
cdef struct Slot:
    int32_t node, diagonal, aligned
    uint32_t search

# A node of a path, and the trace of the node before it, or -1.
cdef struct Trace:
    int32_t node, before

cdef struct Node:
    const char* bases
    int32_t length, first_link, to_target

cdef struct Link:
    int32_t target, overlap


@cython.final
cdef class WavefrontAligner:
    """Aligns reads to the graph with these sequences and links, by node. One thread may use it at a time."""

    cdef list sequences, buffers
    cdef Node* nodes
    cdef Link* links
    cdef Slot* slots
    cdef Trace* traces
    cdef Front* waiting
    cdef Front* stalled
    cdef uint32_t search
    cdef int used_slots
    # A front's score is its aligned bases, less this many for each edit.
    cdef int edit_cost
    # The front with the best score in the last search.
    cdef Front peak

    def __cinit__(self, list sequences not None, list links not None):
        cdef int count = 0
        self.sequences = list(sequences)
        self.buffers = []
        self.nodes = <Node*>self.allocate((len(sequences) + 1) * sizeof(Node))
        self.links = <Link*>self.allocate(sum(map(len, links)) * sizeof(Link))
        self.slots = <Slot*>self.allocate((1 << SLOT_BITS) * sizeof(Slot))
        self.traces = <Trace*>self.allocate(MAX_TRACES * sizeof(Trace))
        self.waiting = <Front*>self.allocate(4 * MAX_FRONTS * sizeof(Front))
        self.stalled = <Front*>self.allocate(MAX_FRONTS * sizeof(Front))
        for node, sequence in enumerate(self.sequences):
            self.nodes[node] = Node(<bytes>sequence, len(sequence), count, UNREACHABLE)
            for target, overlap in links[node].items():
                self.links[count] = Link(target, overlap)
                count += 1
        self.nodes[len(sequences)].first_link = count

    def __deepcopy__(self, memo):
        """Copies of a resolver share it, since no search depends on an earlier one."""
        return self

    cdef void* allocate(self, size_t size) except NULL:
        """Return zeroed bytes that last as long as this object."""
        cdef Buffer buffer = Buffer(size, on_heap=True)
        self.buffers.append(buffer)
        return buffer.data

    def path(self, bytes read not None, int source, int start, int target, int end, dict tree not None):
        """Return the nodes of the path that is nearest to the read, or None if the search runs into its bounds.

        The read runs from `start` in the source to `end` in the target. `tree` is the target's shortest-path tree.
        """
        for node, distance in tree.items():
            self.nodes[node].to_target = distance
        cdef int trace = self.advance(read, len(read), source, start, target, end)
        for node in tree:
            self.nodes[node].to_target = UNREACHABLE
        return self.nodes_up_to(trace) or None

    def extend(self, bytes read not None, int source, int start, double max_error):
        """Align a read from `start` in the source, for as long as under this share of its bases are edits.

        Return the nodes, the position in the last of them at which the alignment ends, and the read's aligned bases.
        """
        self.edit_cost = round(1 / max_error)
        self.advance(read, len(read), source, start, NO_TARGET, 0)
        return self.nodes_up_to(self.peak.trace), self.peak.position, self.peak.aligned

    cdef tuple nodes_up_to(self, int trace):
        path = []
        while trace >= 0:
            path.append(self.traces[trace].node)
            trace = self.traces[trace].before
        return tuple(reversed(path))

    cdef int advance(self, const char* read, int size, int source, int start, int target, int end) noexcept nogil:
        """Extend the fronts by matches and by one edit, in turn. Return the trace that arrives first, or -1."""
        cdef int waiting = 1, stalled, traces = 1, visits = 0, best = 0, number, limit, edits = 0, peak_score = 0
        cdef int lag = MAX_FREE_LAG if target == NO_TARGET else MAX_LAG, cost = self.edit_cost
        cdef Front front
        cdef const Node* node
        cdef const Node* following
        cdef Link link
        cdef Slot* slot
        cdef long least
        cdef bint is_at_target
        self.traces[0], self.waiting[0] = Trace(source, -1), Front(source, start, 0, 0)
        self.peak, self.used_slots = self.waiting[0], 0
        self.search += 1
        while waiting:
            stalled = 0
            while waiting:
                waiting -= 1
                front, visits = self.waiting[waiting], visits + 1
                slot = self.slot_of(front.node, front.position - front.aligned)
                if not slot or visits > MAX_VISITS:
                    return -1
                if slot.aligned >= front.aligned:
                    continue
                node, is_at_target = self.nodes + front.node, front.node == target and front.trace > 0
                limit = end if is_at_target else node.length
                while (
                    front.position < limit
                    and front.aligned < size
                    and node.bases[front.position] == read[front.aligned]
                ):
                    front.position += 1
                    front.aligned += 1
                slot.aligned, best = front.aligned, max(best, front.aligned)
                if front.aligned - cost * edits > peak_score:
                    self.peak, peak_score = front, front.aligned - cost * edits
                if is_at_target and front.position >= end - MAX_LAG // 2 and front.aligned >= size - MAX_LAG // 2:
                    return front.trace
                if front.position < limit or is_at_target:
                    if stalled < MAX_FRONTS and front.aligned >= best - lag:
                        self.stalled[stalled] = front
                        stalled += 1
                    continue
                for number in range(node.first_link, node[1].first_link):
                    link = self.links[number]
                    following = self.nodes + link.target
                    least = following.length - link.overlap + <long>following.to_target
                    if target == NO_TARGET or link.target == target or least < 2 * (size - front.aligned):
                        if traces == MAX_TRACES or waiting == 4 * MAX_FRONTS:
                            return -1
                        self.traces[traces] = Trace(link.target, front.trace)
                        self.waiting[waiting] = Front(link.target, link.overlap, front.aligned, traces)
                        traces, waiting = traces + 1, waiting + 1
            if target == NO_TARGET and (best == size or best - cost * (edits - MAX_EXCESS_EDITS) < peak_score):
                break
            waiting, edits = self.add_one_error(stalled, best - lag, size, target, end), edits + 1
        return -1

    cdef int add_one_error(self, int stalled, int least_aligned, int size, int target, int end) noexcept nogil:
        """Queue a deletion, an insertion and a mismatch after each stalled front. Return how many are waiting."""
        cdef int number, count = 0
        cdef Front front
        cdef bint has_base, has_read
        for number in range(stalled):
            front = self.stalled[number]
            if front.aligned < least_aligned:
                continue
            has_read = front.aligned < size
            if front.node == target and front.trace:
                has_base = front.position < end
            else:
                has_base = front.position < self.nodes[front.node].length
            if has_base:
                self.waiting[count] = Front(front.node, front.position + 1, front.aligned, front.trace)
                count += 1
            if has_read:
                self.waiting[count] = Front(front.node, front.position, front.aligned + 1, front.trace)
                count += 1
            if has_base and has_read:
                self.waiting[count] = Front(front.node, front.position + 1, front.aligned + 1, front.trace)
                count += 1
        return count

    cdef inline Slot* slot_of(self, int node, int diagonal) noexcept nogil:
        """Return the slot of this diagonal, or NULL if the table is three quarters full."""
        cdef uint32_t position = (<uint64_t>node * 0x9E3779B97F4A7C15ULL >> 40) + <uint32_t>diagonal
        cdef Slot* slot = self.slots + (position & ((1 << SLOT_BITS) - 1))
        while slot.search == self.search and (slot.node != node or slot.diagonal != diagonal):
            position += 1021
            slot = self.slots + (position & ((1 << SLOT_BITS) - 1))
        if slot.search != self.search:
            slot[0] = Slot(node, diagonal, -1, self.search)
            self.used_slots += 1
        return slot if self.used_slots < 3 << (SLOT_BITS - 2) else NULL
