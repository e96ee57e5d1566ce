"""Pick the bases out of FASTA and FASTQ text, making no object per read unless records are asked for."""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memchr, memcpy, memmove

from porestream._buffer cimport Buffer
from porestream.formats._headers cimport marks_duplex_parent

cdef extern from "Python.h":
    str PyUnicode_New(Py_ssize_t size, Py_UCS4 greatest)
    void* PyUnicode_DATA(str text)

# A block that a very long read has stretched beyond this gives its memory back.
cdef size_t USUAL_BLOCK_BYTES = 1 << 20

cdef enum Line:
    HEADER, BASES, MORE_BASES, PLUS, QUALITIES, COMMENT


cdef inline bint has_other_letters(const uint8_t* text, size_t size) noexcept nogil:
    """Whether `text` has a letter other than ACGTU. The 16 lanes let the compiler use vector instructions."""
    cdef uint8_t others = 0
    cdef size_t at = 0, lane
    if size < 16:
        for lane in range(size):
            others |= is_other(text[lane])
        return others
    cdef uint8_t lanes[16]
    for lane in range(16):
        lanes[lane] = is_other(text[size - 16 + lane])
    while at + 16 < size:
        for lane in range(16):
            lanes[lane] |= is_other(text[at + lane])
        at += 16
    return ((<uint64_t*>lanes)[0] | (<uint64_t*>lanes)[1]) != 0


cdef inline uint8_t is_other(uint8_t letter) noexcept nogil:
    letter &= 0xDF  # Upper case. Below, one bit tells A from C, and another T from U.
    return ((letter | 2) != b"C") & (letter != b"G") & ((letter | 1) != b"U")


cdef str next_line(const uint8_t** at, const uint8_t* end):
    """Return the ASCII text up to the next line end, and move past that."""
    cdef size_t size = <const uint8_t*>memchr(at[0], b"\n", end - at[0]) - at[0]
    cdef str line = PyUnicode_New(size, 127)
    memcpy(PyUnicode_DATA(line), at[0], size)
    at[0] += size + 1
    return line


class LetterError(ValueError):
    """FASTA has a character among its bases that is none."""


class LineEndError(ValueError):
    """The lines end in CR alone, so that all the file would be one header."""


@cython.final
cdef class Extractor:
    """Turns chunks of FASTA or FASTQ text into blocks with one line of bases per read, and counts the reads.

    Lines may be wrapped. The parents of duplex reads are passed over. With `as_records`, the text must be ASCII, the
    block also has a line for each header and any qualities, and `take_records` is called in place of `take`.

    For each file, call `begin`, then `feed` with each chunk, then `end`. `take` may be called between any two.
    Broken text raises ValueError with the cause, and `line` is then its line number.
    """

    cdef readonly int64_t line, reads, bases, empty_reads, short_reads, reads_with_other_letters
    cdef readonly size_t size  # of the block
    cdef readonly size_t length, column  # of the read and of the line so far
    cdef readonly size_t whole_bytes  # of the FASTQ file, up to the end of its last whole record
    cdef Buffer block, header
    cdef size_t k, fed_bytes, qualities
    cdef size_t whole_size  # of the block, up to the end of its last whole read
    cdef bint as_records, is_fastq, in_read, is_wrapped, is_skipped, saw_other
    cdef Line expected

    def __cinit__(self, size_t k, bint as_records=False):
        self.k, self.as_records = k, as_records
        self.block, self.header = Buffer(0, on_heap=True), Buffer(0, on_heap=True)

    def begin(self, bint is_fastq):
        self.is_fastq, self.line, self.expected, self.column = is_fastq, 1, HEADER, 0
        self.fed_bytes = self.whole_bytes = 0

    def feed(self, const uint8_t[::1] chunk not None):
        cdef size_t size = chunk.shape[0]
        self.reserve(size)
        if size:
            with nogil:
                self.split_lines(&chunk[0], &chunk[0] + size)
        self.fed_bytes += size

    def end(self):
        self.reserve(0)
        if self.is_fastq:
            if self.expected == QUALITIES or self.column:
                self.end_fastq_line()
            # The last line of an empty read is blank, and may be missing.
            if self.expected == QUALITIES:
                self.end_fastq_line()
            if self.expected != HEADER:
                raise ValueError("the file ends within it")
        elif self.in_read:
            if self.expected == HEADER and self.column:
                self.end_header()
            self.end_read()

    def extend_read(self, const uint8_t[::1] bases not None):
        """Add bases that another parser has found."""
        self.reserve(bases.shape[0])
        if bases.shape[0]:
            self.add_bases(&bases[0], bases.shape[0])

    def finish_read(self):
        self.reserve(0)
        self.end_read()

    def take(self):
        """Return the block and start the next. A read that is cut goes on there with its last k-1 bases repeated."""
        taken = PyBytes_FromStringAndSize(<char*>self.block.data, self.size)
        cdef size_t repeated = min(self.length, self.k - 1) if self.in_read and not self.is_skipped else 0
        if repeated:
            memmove(self.block.data, self.block.data + self.size - repeated, repeated)
        self.size = repeated
        return taken

    def take_records(self, make):
        """Return `make(header, bases, qualities or None)` for each read that has become whole."""
        cdef const uint8_t* at = self.block.data
        cdef const uint8_t* end = at + self.whole_size
        records = []
        while at < end:
            header = next_line(&at, end)
            header = header[1:] if self.is_fastq else header.strip()[1:]
            bases = next_line(&at, end)
            records.append(make(header, bases, next_line(&at, end) if self.is_fastq else None))
        if records:
            self.size, self.whole_size = self.size - self.whole_size, 0
            memmove(self.block.data, end, self.size)
            if self.block.size > USUAL_BLOCK_BYTES:
                self.block.resize(self.size)
        return records

    cdef int reserve(self, size_t more) except -1:
        """Make room for `more` bytes of text, for a header that began earlier, and for the ends of a record's lines."""
        cdef size_t needed = self.size + more + (self.column if self.expected == HEADER else 0) + 8
        if needed > self.block.size:
            self.block.resize(needed)
        return 0

    cdef int split_lines(self, const uint8_t* at, const uint8_t* end) except -1 nogil:
        cdef const uint8_t* newline
        cdef const uint8_t* stop
        cdef const uint8_t* start = at
        while at < end:
            newline = <const uint8_t*>memchr(at, b"\n", end - at)
            stop = newline if newline else end
            if stop > at and (stop - 1)[0] == b"\r":
                stop -= 1
            # Files joined by `cat` may each start with a byte-order mark.
            while self.column == 0 and at < stop and (at[0] == 0xEF or at[0] == 0xBB or at[0] == 0xBF):
                at += 1
            if self.is_fastq:
                self.add_to_fastq_line(at, stop - at)
            else:
                self.add_to_fasta_line(at, stop - at)
            if not newline:
                break
            if self.is_fastq:
                self.end_fastq_line()
                if self.expected == HEADER:
                    self.whole_bytes = self.fed_bytes + (newline + 1 - start)
            elif self.expected == HEADER and self.column:
                self.end_header()
            self.column = 0
            self.line += 1
            at = newline + 1
        return 0

    cdef inline int add_to_fastq_line(self, const uint8_t* piece, size_t size) except -1 nogil:
        cdef size_t at
        if self.column == 0 and size and self.expected == HEADER and piece[0] != b"@":
            for at in range(size):
                if piece[at] > b" ":
                    raise ValueError("its first line does not start with '@'")
            return 0
        while self.expected != HEADER and size and piece[size - 1] in b" \t":
            size -= 1
        if self.column == 0 and size and self.expected == MORE_BASES:
            if piece[0] == b"+":
                self.expected = PLUS
                self.add_to_record(<const uint8_t*>b"\n", 1)
            elif b"A" <= piece[0] & 0xDF <= b"Z":
                self.is_wrapped = True
            else:
                raise ValueError("no line with '+' follows its bases")
        if self.expected == HEADER:
            self.add_to_header(piece, size)
        elif self.expected == QUALITIES:
            self.add_to_record(piece, size)
            self.qualities += size
        elif self.expected != PLUS:
            self.add_bases(piece, size)
        self.column += size
        return 0

    cdef inline int end_fastq_line(self) except -1 nogil:
        if self.expected == HEADER:
            if self.column:
                self.end_header()
                self.expected, self.qualities, self.is_wrapped = BASES, 0, False
        elif self.expected == PLUS:
            self.expected = QUALITIES
        elif self.expected != QUALITIES:
            if self.expected == MORE_BASES and self.column == 0:
                raise ValueError("no line with '+' follows its bases")
            self.expected = MORE_BASES
        elif self.qualities == self.length:
            self.end_read()
            self.expected = HEADER
        # Qualities may start with @, so only their number shows where they end. They wrap only if the bases do.
        elif self.qualities > self.length or not self.is_wrapped or self.column == 0:
            raise ValueError("its bases and qualities differ in length")
        self.column = 0
        return 0

    cdef inline int add_to_header(self, const uint8_t* piece, size_t size) except -1 nogil:
        if memchr(piece, b"\r", size) and piece[size - 1] != b"\r":
            raise LineEndError
        if self.column + size > self.header.size:
            self.header.resize(2 * (self.column + size))
        memcpy(self.header.data + self.column, piece, size)
        return 0

    cdef inline void end_header(self) noexcept nogil:
        self.is_skipped = marks_duplex_parent(<const char*>self.header.data, self.column)
        self.add_to_record(self.header.data, self.column)
        self.add_to_record(<const uint8_t*>b"\n", 1)

    cdef inline void add_to_record(self, const uint8_t* text, size_t size) noexcept nogil:
        if self.as_records and not self.is_skipped:
            memcpy(self.block.data + self.size, text, size)
            self.size += size

    cdef inline int add_to_fasta_line(self, const uint8_t* piece, size_t size) except -1 nogil:
        cdef size_t at = 0
        if self.column == 0:
            while at < size and piece[at] <= b" " and piece[at]:
                at += 1
            if at == size:
                return 0
            self.expected = HEADER if piece[at] == b">" else COMMENT if piece[at] == b"#" else BASES
            if piece[at] == b">":
                if self.in_read:
                    self.end_read()
                self.in_read = True
        if self.expected == HEADER:
            self.add_to_header(piece, size)
        self.column += size
        if self.expected != BASES:
            return 0
        if self.as_records and not self.in_read:
            raise ValueError("its first line does not start with '>'")
        if not has_other_letters(piece, size):
            self.add_bases(piece, size)
            return 0
        for at in range(size):
            if b"A" <= piece[at] & 0xDF <= b"Z" or piece[at] in b".*-":
                self.add_bases(piece + at, 1)
            elif piece[at] not in b" \t\r\v\f":
                with gil:
                    raise LetterError(f"it has {chr(piece[at])!r} among its bases")
        return 0

    cdef inline void add_bases(self, const uint8_t* bases, size_t size) noexcept nogil:
        if not self.is_skipped:
            memcpy(self.block.data + self.size, bases, size)
            self.size += size
        if not self.as_records:
            self.saw_other |= has_other_letters(bases, size)
        self.length += size
        self.in_read = True

    cdef inline void end_read(self) noexcept nogil:
        if not self.is_skipped:
            self.block.data[self.size] = b"\n"
            self.size += 1
            self.whole_size = self.size
            self.reads += 1
            self.bases += self.length
            self.empty_reads += self.length == 0
            self.short_reads += self.length < self.k
            self.reads_with_other_letters += self.saw_other
        self.length = self.in_read = self.is_skipped = self.saw_other = 0
