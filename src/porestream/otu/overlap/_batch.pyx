"""Reads that are searched for side by side, against the stored reads as they were before any of them."""

cimport cython
from libc.string cimport memset

from porestream.otu.graph._overlap_graph cimport NO_SLOT
from porestream.otu.overlap._detector cimport MAX_LENGTH, Detector, SearchBuffers
from porestream.otu.overlap._packed cimport block_count, bytes_for, fetch_bases, lay_out, low_complexity_blocks, pack
from porestream.otu.overlap._thresholds cimport MAX_ALIGNMENTS, MIN_ALIGNED

cdef extern from "Python.h":
    const char* PyUnicode_AsUTF8AndSize(object text, Py_ssize_t* size) except NULL

cdef extern from "_letters.h" nogil:
    bint has_other_letters(const uint8_t* letters, int length)
    double mean_error(const uint8_t* qualities, int length)
    int __sync_fetch_and_add(int*, int)

cdef enum:
    # So much of a read is fetched before its turn. The processor then sees for itself that the rest will be needed.
    FETCHED_BASES = 8192

LONGEST_READ = MAX_LENGTH


@cython.final
cdef class Batch:
    """Set the `density` of the reads' sketches, and then `search`."""

    def __cinit__(self, list records not None):
        """`records` have `sequence` and `qualities`, as dnaio's do."""
        cdef Py_ssize_t length, other_length, room = 0
        cdef BatchRead* read
        cdef int index
        texts = [(record.sequence, record.qualities) for record in records]
        self.read_memory = Buffer(len(records) * sizeof(BatchRead), on_heap=True)
        self.reads = <BatchRead*>self.read_memory.data
        for sequence, qualities in texts:
            read = &self.reads[self.size]
            read.letters = <const uint8_t*>PyUnicode_AsUTF8AndSize(sequence, &length)
            if length > MAX_LENGTH:
                raise ValueError("the read is too long")
            if length != len(sequence):
                raise ValueError("the bases are not ASCII")
            if qualities:
                read.qualities = <const uint8_t*>PyUnicode_AsUTF8AndSize(qualities, &other_length)
                if other_length != length:
                    raise ValueError("bases and qualities differ in length")
            read.packed.length = length
            room += bytes_for(length) + 2 * MAX_ALIGNMENTS * sizeof(Alignment)
            self.size += 1
            self.bases += length
        # Most of the room for alignments is never touched, so it is not zeroed.
        self.packed_memory = Buffer(0, on_heap=True)
        self.packed_memory.resize(room)
        room = 0
        with nogil:
            for index in range(self.size):
                room += prepare(&self.reads[index], self.packed_memory.data + room)

    def search(self, Detector detector not None, SearchBuffers buffers not None):
        """Search for reads until none is left. Any number of threads may call this, each with its own buffers."""
        cdef BatchRead* read
        cdef int index
        with nogil:
            while True:
                index = __sync_fetch_and_add(&self.next_to_search, 1)
                if index >= self.size:
                    break
                read = &self.reads[index]
                read.density = self.density
                if index + 2 < self.size:
                    fetch_bases(&read[2].packed, 0, FETCHED_BASES, False)
                if read.is_searchable:
                    read.alignment_count = detector.search(
                        &read.packed, read.density, 0, NO_SLOT, buffers, read.alignments
                    )

    def stored(self):
        """Return (index, slot, has letters other than ACGTU) for each read that was stored."""
        return [
            (index, self.reads[index].slot, self.reads[index].has_other_letters)
            for index in range(self.size)
            if self.reads[index].slot != NO_SLOT
        ]

    def counts(self, int shortest):
        """Count the reads that are empty, shorter than `shortest`, of low complexity, and with letters beyond ACGTU."""
        cdef int index, empty = 0, short_reads = 0, simple = 0, other = 0
        for index in range(self.size):
            empty += self.reads[index].packed.length == 0
            short_reads += self.reads[index].packed.length < shortest
            simple += self.reads[index].is_low_complexity
            other += self.reads[index].has_other_letters
        return dict(
            empty_reads=empty, short_reads=short_reads, low_complexity_reads=simple, reads_with_other_letters=other
        )


cdef size_t prepare(BatchRead* read, uint8_t* memory) noexcept nogil:
    """Pack and describe a read, given its text and length. Return how much of the memory it takes."""
    cdef int32_t length = read.packed.length
    memset(memory, 0, bytes_for(length))
    read.packed, read.alignments = lay_out(memory, length), <Alignment*>(memory + bytes_for(length))
    pack(read.letters, &read.packed)
    read.has_other_letters = has_other_letters(read.letters, length)
    read.stated_error = mean_error(read.qualities, length) if read.qualities else -1
    read.letters, read.qualities, read.slot = NULL, NULL, NO_SLOT
    if length >= MIN_ALIGNED:
        read.is_low_complexity = 2 * low_complexity_blocks(&read.packed) > block_count(length)
        read.is_searchable = not read.is_low_complexity
    return bytes_for(length) + 2 * MAX_ALIGNMENTS * sizeof(Alignment)
