"""Find tags in the header lines of reads, fast enough to do it for every read."""

from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeUTF8
from libc.string cimport memchr, memcmp, memcpy


cdef bint marks_duplex_parent(const char* header, size_t size) noexcept nogil:
    """Whether a field is dx:i:-1. The search is for its x, which headers seldom have."""
    cdef const char* end = header + size
    cdef const char* x = <const char*>memchr(header, b"x", size)
    while x:
        if x - header >= 2 and end - x >= 6 and is_blank((x - 2)[0]) and memcmp(x - 1, b"dx:i:-1", 7) == 0:
            if end - x == 6 or is_blank(x[6]):
                return True
        x = <const char*>memchr(x + 1, b"x", end - x - 1)
    return False


cdef inline bint is_blank(char letter) noexcept nogil:
    return letter == b" " or letter == b"\t"


def barcode_fields(str header not None):
    """Return the fields of a header that can name a barcode, each followed by a tab. The read's id is not among them.

    They are MinKNOW's barcode= and barcode_alias=, and the SAM tags BC, RG, SM and al.
    """
    cdef Py_ssize_t size
    cdef const char* text = PyUnicode_AsUTF8AndSize(header, &size)
    cdef const char* end = text + size
    cdef const char* field
    # Fields are gathered here, since making a string of each would take most of the time.
    cdef char[512] gathered
    cdef size_t used = 0
    cdef str found = ""
    cdef bint has_tabs = memchr(text, b"\t", size) != NULL
    cdef const char* stop = end_of_field(text, end, has_tabs, True)
    while stop < end:
        field = stop + 1
        # Between tabs, the value of a SAM tag may have spaces.
        stop = end_of_field(field, end, has_tabs, not (stop[0] == b"\t" and end - field > 4 and field[4] == b":"))
        if not names_barcode(field, stop - field):
            continue
        if used + (stop - field) < sizeof(gathered):
            memcpy(&gathered[used], field, stop - field)
            used += stop - field + 1
            gathered[used - 1] = b"\t"
        else:
            found += f"{PyUnicode_DecodeUTF8(gathered, used, NULL)}{PyUnicode_DecodeUTF8(field, stop - field, NULL)}\t"
            used = 0
    if found:
        return found + PyUnicode_DecodeUTF8(gathered, used, NULL)
    return PyUnicode_DecodeUTF8(gathered, used, NULL)


cdef inline const char* end_of_field(const char* field, const char* end, bint at_tab, bint at_space) noexcept:
    cdef const void* found = memchr(field, b"\t", end - field) if at_tab else NULL
    if found:
        end = <const char*>found
    found = memchr(field, b" ", end - field) if at_space else NULL
    return <const char*>found if found else end


cdef inline bint names_barcode(const char* field, size_t size) noexcept:
    if size > 5 and memcmp(field + 2, b":Z:", 3) == 0:
        return not (
            memcmp(field, b"BC", 2) and memcmp(field, b"RG", 2) and memcmp(field, b"SM", 2) and memcmp(field, b"al", 2)
        )
    return (size > 8 and memcmp(field, b"barcode=", 8) == 0) or (
        size > 14 and memcmp(field, b"barcode_alias=", 14) == 0
    )
