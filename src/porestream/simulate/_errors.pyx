"""Basecalling errors and qualities."""

cimport cython
from libc.math cimport log, log10
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, malloc

cdef enum:
    CONTEXTS = 1024  # the 5-mer that ends at a base
    SUBSTITUTION = 0
    INSERTION = 1
    DELETION = 2
    LONGEST_EVENT = 12
    # Quality scores are drawn from tables of this size.
    SCORES = 256

cdef const char* LETTERS = b"ACGT"
cdef uint8_t CODES[256]
for letter in range(256):
    CODES[letter] = max(0, b"ACGT".find(letter))


cdef struct Job:
    const uint8_t* template
    char* bases
    char* qualities
    Py_ssize_t length, size
    double identity
    uint64_t state


cdef inline Py_ssize_t room_for(Py_ssize_t length) noexcept:
    """Insertions stop when they have doubled the template."""
    return 2 * length + LONGEST_EVENT


cdef inline uint64_t next_random(uint64_t* state) noexcept nogil:
    """SplitMix64."""
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t value = state[0]
    value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9ULL
    value = (value ^ (value >> 27)) * 0x94D049BB133111EBULL
    return value ^ (value >> 31)


cdef inline double uniform(uint64_t* state) noexcept nogil:
    return ((next_random(state) >> 11) + 0.5) / 9007199254740992.0


@cython.final
cdef class ErrorModel:
    """`weights[context]` are the relative rates of wrong bases by substitution, insertion and deletion.

    An event of each kind is `event_lengths[kind]` bases long on average.
    """

    cdef float rates[CONTEXTS][3]
    cdef float event_rate[CONTEXTS]
    cdef double extension[3]

    def __cinit__(self, const double[:, ::1] weights, event_lengths):
        if weights.shape[0] != CONTEXTS or weights.shape[1] != 3:
            raise ValueError("expected three weights for each 5-mer")
        for kind in range(3):
            self.extension[kind] = 1 - 1.0 / event_lengths[kind]
            for context in range(CONTEXTS):
                self.rates[context][kind] = weights[context, kind] / event_lengths[kind]
                self.event_rate[context] += self.rates[context][kind]

    def sequence(self, list molecules not None):
        """Return the bases and qualities of a read for each (template, identity, seed).

        The identity is the expected share of matches among the columns of an alignment.
        """
        cdef Py_ssize_t count = len(molecules), index, room = 0
        for template, _, _ in molecules:
            room += 2 * room_for(len(<bytes?>template))
        cdef Job* jobs = <Job*>malloc(count * sizeof(Job) + room + 1)
        if jobs == NULL:
            raise MemoryError()
        cdef char* free_space = <char*>(jobs + count)
        cdef Job* job
        try:
            for index in range(count):
                job = &jobs[index]
                template, job.identity, job.state = molecules[index]
                job.template, job.length = <bytes>template, len(template)
                job.bases, job.qualities = free_space, free_space + room_for(job.length)
                free_space += 2 * room_for(job.length)
            with nogil:
                for index in range(count):
                    job = &jobs[index]
                    job.size = self.add_errors(
                        job.template, job.length, job.identity, &job.state, job.bases, job.qualities
                    )
                    score(job.qualities, job.size, job.identity, &job.state)
            return [
                (jobs[index].bases[:jobs[index].size], jobs[index].qualities[:jobs[index].size])
                for index in range(count)
            ]
        finally:
            free(jobs)

    cdef double scale_for(self, const uint8_t* template, Py_ssize_t length, double identity) noexcept nogil:
        """Return the factor on all rates that gives this template the wanted identity."""
        cdef float total[3]
        cdef double wrong[3]
        cdef uint32_t context = 0
        cdef Py_ssize_t position, kind
        total[0] = total[1] = total[2] = 1e-9
        for position in range(length):
            context = (context << 2 | CODES[template[position]]) & (CONTEXTS - 1)
            for kind in range(3):
                total[kind] += self.rates[context][kind]
        for kind in range(3):
            wrong[kind] = total[kind] / (1 - self.extension[kind])
        cdef double all_wrong = wrong[0] + wrong[1] + wrong[2]
        cdef double scale = (1 - identity) * length / (all_wrong - (1 - identity) * wrong[INSERTION])
        # No event starts on the bases that another one takes up, nor on the one after.
        cdef double taken = wrong[SUBSTITUTION] + wrong[DELETION] + 0.5 * (total[0] + total[1] + total[2])
        return scale / max(0.3, 1 - scale * taken / max(length, 1))

    cdef Py_ssize_t add_errors(
        self, const uint8_t* template, Py_ssize_t length, double identity, uint64_t* state,
        char* bases, char* is_wrong,
    ) noexcept nogil:
        cdef double scale = self.scale_for(template, length, identity) + 1e-12, pick
        cdef float wait = -log(uniform(state)) / scale
        cdef uint32_t context = 0
        cdef Py_ssize_t position = 0, size = 0
        cdef int kind
        cdef bint follows_deletion = False
        while position < length:
            context = (context << 2 | CODES[template[position]]) & (CONTEXTS - 1)
            wait -= self.event_rate[context]
            if wait <= 0:
                wait = -log(uniform(state)) / scale
                pick = uniform(state) * self.event_rate[context] - self.rates[context][SUBSTITUTION]
                kind = (pick > 0) + (pick > self.rates[context][INSERTION])
                for _ in range(LONGEST_EVENT):
                    if kind == SUBSTITUTION:
                        bases[size] = substitute(template[position], state)
                    elif kind == INSERTION:
                        if size > position + length - 1:
                            break
                        # Many insertions repeat the next base, which lengthens homopolymers.
                        pick = uniform(state)
                        bases[size] = template[position] if pick < 0.4 else LETTERS[next_random(state) & 3]
                    if kind != DELETION:
                        is_wrong[size] = True
                        size += 1
                    if kind != INSERTION:
                        position += 1
                        if position == length:
                            return size
                        context = (context << 2 | CODES[template[position]]) & (CONTEXTS - 1)
                    if uniform(state) >= self.extension[kind]:
                        break
                follows_deletion = kind == DELETION
            bases[size], is_wrong[size] = template[position], follows_deletion
            follows_deletion = False
            size += 1
            position += 1
        return size


cdef inline char substitute(uint8_t base, uint64_t* state) noexcept nogil:
    """Transitions (A and G, C and T) are as common as both transversions together."""
    cdef uint64_t pick = next_random(state) & 3
    return LETTERS[CODES[base] ^ (pick if pick else 2)]


cdef void score(char* qualities, Py_ssize_t size, double identity, uint64_t* state) noexcept nogil:
    """Replace the marks of wrong bases by Phred+33 scores whose mean error rate is about the read's."""
    cdef char scores[2][SCORES]
    cdef double error = max(1 - identity, 1e-5), good = -10 * log10(0.42 * error), bad = 3.5, spread
    cdef uint64_t bits = 0
    cdef Py_ssize_t index
    for index in range(SCORES):
        # The sum of the index's two halves has a triangular distribution.
        spread = ((index & 15) + (index >> 4) - 15) / 15.0
        scores[0][index] = 33 + <int>min(50.0, max(2.0, good + 10 * spread + 0.5))
        scores[1][index] = 33 + <int>max(1.0, bad + 4 * spread + 0.5)
    for index in range(size):
        bits = bits >> 8 if index & 7 else next_random(state)
        qualities[index] = scores[<int>qualities[index]][bits & 255]
