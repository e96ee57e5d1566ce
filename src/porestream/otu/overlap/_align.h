/* Myers' bit-parallel edit distance for many pairs of short sequences at once, one in each lane of a vector. */
#include "../../_vectorised.h"

enum {
    LANES = 16,
    /* A step aligns this many bases of the query with the best prefix of 64 of the target, which fill a word. */
    STEP = 56
};

/* 64 bases in each lane, as in a Block. Where `flip` has all bits set, their reverse complement is meant. */
typedef struct {
    uint64_t high[LANES], low[LANES], flip[LANES];
} Lanes;

/* Where the edit distance rises and falls down the column, and from the column before. */
typedef struct {
    uint64_t up, down, gain, loss;
} Column;

static inline uint64_t reversed_if(uint64_t flip, uint64_t word)
{
    uint64_t back = (word >> 1 & 0x5555555555555555ULL) | (word & 0x5555555555555555ULL) << 1;
    back = (back >> 2 & 0x3333333333333333ULL) | (back & 0x3333333333333333ULL) << 2;
    back = (back >> 4 & 0x0F0F0F0F0F0F0F0FULL) | (back & 0x0F0F0F0F0F0F0F0FULL) << 4;
    back = (back >> 8 & 0x00FF00FF00FF00FFULL) | (back & 0x00FF00FF00FF00FFULL) << 8;
    back = (back >> 16 & 0x0000FFFF0000FFFFULL) | (back & 0x0000FFFF0000FFFFULL) << 16;
    return (word & ~flip) | ((back >> 32 | back << 32) & flip);
}

static inline void turn(Lanes *lanes)
{
    for (int lane = 0; lane < LANES; lane++) {
        lanes->high[lane] = reversed_if(lanes->flip[lane], lanes->high[lane]) ^ lanes->flip[lane];
        lanes->low[lane] = reversed_if(lanes->flip[lane], lanes->low[lane]);
    }
}

/* Return the column of base number `at` of `columns`. With a `skip_cost` of 0, any column may be the first. */
static inline Column next_column(Column column, const Lanes *rows, const Lanes *columns, int lane, int at,
                                 uint64_t skip_cost)
{
    uint64_t high = (int64_t)(columns->high[lane] << (63 - at)) >> 63;
    uint64_t low = (int64_t)(columns->low[lane] << (63 - at)) >> 63;
    uint64_t equal = ~((rows->high[lane] ^ high) | (rows->low[lane] ^ low));
    /* The terms are so arranged that only five operations lie between one column and the next. */
    uint64_t sum = (equal & column.up) + column.up;
    uint64_t no_gain = ~column.down & (sum | (equal | column.up)), loss = column.up & (~sum | equal);
    uint64_t across = (sum ^ column.up) | (equal | column.down), shifted = no_gain << 1 | (1 - skip_cost);
    return (Column){loss << 1 | (~across & shifted), across & ~shifted, ~no_gain, loss};
}

static inline uint32_t bits_in_bytes(uint32_t word)
{
    word -= word >> 1 & 0x55555555;
    word = (word & 0x33333333) + (word >> 2 & 0x33333333);
    return (word + (word >> 4)) & 0x0F0F0F0F;
}

static inline uint32_t bits_in_first_48(uint64_t word)
{
    return (bits_in_bytes(word) + bits_in_bytes((uint32_t)(word >> 32) & 0xFFFF)) * 0x01010101u >> 24;
}

/* Give the last column of a step in every lane. A column depends on the one before it, so the loop takes two lanes,
 * which the processor works on side by side. */
__attribute__((always_inline)) static inline void step_in_pairs(const Lanes *query, const Lanes *target, uint64_t *up,
                                                                uint64_t *down)
{
#pragma GCC unroll 1
    for (int lane = 0; lane < LANES / 2; lane++) {
        Column one = {~0ULL, 0, 0, 0}, other = one;
#pragma GCC unroll 56
        for (int at = 0; at < STEP; at++) {
            one = next_column(one, target, query, lane, at, 1);
            other = next_column(other, target, query, lane + LANES / 2, at, 1);
        }
        up[lane] = one.up, up[lane + LANES / 2] = other.up;
        down[lane] = one.down, down[lane + LANES / 2] = other.down;
    }
}

/* Likewise, in the first half of the lanes. */
__attribute__((always_inline)) static inline void step_singly(const Lanes *query, const Lanes *target, uint64_t *up,
                                                              uint64_t *down)
{
#pragma GCC unroll 1
    for (int lane = 0; lane < LANES / 2; lane++) {
        Column column = {~0ULL, 0, 0, 0};
#pragma GCC unroll 56
        for (int at = 0; at < STEP; at++)
            column = next_column(column, target, query, lane, at, 1);
        up[lane] = column.up, down[lane] = column.down;
    }
}

/* Take a step in the first `count` lanes, and give its edits and the bases of the target that it used. The lanes are
 * used up. */
WIDELY_VECTORISED static void take_steps(Lanes *restrict query, Lanes *restrict target, int count,
                                         int32_t *restrict edits, int32_t *restrict taken)
{
    uint64_t up[LANES] = {0}, down[LANES] = {0};
    turn(query);
    turn(target);
    if (count > LANES / 2)
        step_in_pairs(query, target, up, down);
    else
        step_singly(query, target, up, down);
#pragma GCC unroll 1
    for (int lane = 0; lane < LANES; lane++) {
        int32_t now = STEP + bits_in_first_48(up[lane]) - bits_in_first_48(down[lane]);
        uint32_t ups = up[lane] >> 48, downs = down[lane] >> 48;
        /* Of equally good ends, take the one nearest the diagonal. */
        int32_t best = now << 12 | (STEP - 48) << 7 | 48;
#pragma GCC unroll 16
        for (int used = 49; used <= 64; used++) {
            now += (ups >> (used - 49) & 1) - (downs >> (used - 49) & 1);
            int32_t end = now << 12 | (used > STEP ? used - STEP : STEP - used) << 7 | used;
            best = end < best ? end : best;
        }
        edits[lane] = best >> 12;
        taken[lane] = best & 127;
    }
}

/* In each lane, find the first STEP bases of the query anywhere in the 128 of the two halves of the target. Give the
 * fewest edits, and how far into the target that match ends. The lanes are used up. */
WIDELY_VECTORISED static void find_steps(Lanes *restrict query, Lanes *restrict halves, int32_t *restrict edits,
                                         int32_t *restrict ends)
{
    uint64_t up[LANES], down[LANES];
    int64_t now[LANES], best[LANES];
    turn(query);
    for (int lane = 0; lane < LANES; lane++)
        up[lane] = ~0ULL, down[lane] = 0, now[lane] = STEP, best[lane] = STEP << 8;
    for (int half = 0; half < 2; half++) {
        turn(halves + half);
        for (int at = 0; at < 64; at++)
#pragma GCC unroll 1
            for (int lane = 0; lane < LANES; lane++) {
                Column column = next_column((Column){up[lane], down[lane], 0, 0}, query, halves + half, lane, at, 0);
                up[lane] = column.up, down[lane] = column.down;
                now[lane] += (column.gain >> (STEP - 1) & 1) - (column.loss >> (STEP - 1) & 1);
                int64_t end = now[lane] << 8 | (64 * half + at + 1);
                best[lane] = end < best[lane] ? end : best[lane];
            }
    }
    for (int lane = 0; lane < LANES; lane++)
        edits[lane] = best[lane] >> 8, ends[lane] = best[lane] & 255;
}
