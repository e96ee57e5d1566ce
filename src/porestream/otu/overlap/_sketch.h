/* Choosing and hashing seeds, in vector code.
 *
 * A seed has 15 bases, and so nine 7-mers. It is chosen if the middle one hashes lower than its neighbours (an open
 * syncmer). Such seeds keep their distance, so one error seldom takes two of them. */
#include "../../_vectorised.h"

enum {
    CHUNK_BLOCKS = 64,              /* the blocks of 64 bases that are sketched at a time */
    CHUNK_SEEDS = 32 * CHUNK_BLOCKS, /* no two seeds are adjacent */
    REACHES = 4,                    /* the neighbours of the middle 7-mer on each side */
    SPARE = 64                      /* vector loops go on to a multiple of this */
};

typedef struct {
    uint32_t hashes[CHUNK_SEEDS + SPARE];
    uint32_t tags[CHUNK_SEEDS + SPARE];   /* eight more bits of hash, never 0 */
    uint32_t places[CHUNK_SEEDS + SPARE]; /* 2 x position in the chunk, plus 1 if the reverse strand was hashed */
    int count;
} Seeds;

/* A chunk's high or low bits, from one block before it. */
typedef union {
    uint64_t words[CHUNK_BLOCKS + 2 + SPARE / 8];
    uint8_t bytes[8 * (CHUNK_BLOCKS + 2) + SPARE];
} Plane;

static inline uint16_t reverse_16(uint16_t bits)
{
    bits = (bits >> 1 & 0x5555) | (bits & 0x5555) << 1;
    bits = (bits >> 2 & 0x3333) | (bits & 0x3333) << 2;
    bits = (bits >> 4 & 0x0F0F) | (bits & 0x0F0F) << 4;
    return bits >> 8 | bits << 8;
}

static inline uint32_t reverse_32(uint32_t bits)
{
    bits = (bits >> 1 & 0x55555555) | (bits & 0x55555555) << 1;
    bits = (bits >> 2 & 0x33333333) | (bits & 0x33333333) << 2;
    bits = (bits >> 4 & 0x0F0F0F0F) | (bits & 0x0F0F0F0F) << 4;
    return bits >> 24 | (bits >> 8 & 0xFF00) | (bits & 0xFF00) << 8 | bits << 24;
}

static inline int16_t lesser_16(int16_t one, int16_t other) { return one < other ? one : other; }
static inline int16_t greater_16(int16_t one, int16_t other) { return one > other ? one : other; }

/* Set a bit in `chosen` for each position at which a seed starts. Its middle 7-mer must, for some r, hash below
 * limits[r] and below the r + 1 neighbours on each side. A lane of the vectors takes the eight positions of a byte. */
WIDELY_VECTORISED static void choose_seeds(const Plane *high, const Plane *low, int blocks, const int16_t *limits,
                                           uint8_t *restrict chosen)
{
    int16_t hashes[8][8 * CHUNK_BLOCKS + SPARE];
    const uint8_t *highs = high->bytes + 8, *lows = low->bytes + 8;
    int bytes = (8 * blocks + SPARE - 1) & -SPARE;
    for (int at = 0; at < bytes + SPARE / 2; at++) {
        uint16_t ahead_high = highs[at] | highs[at + 1] << 8, ahead_low = lows[at] | lows[at + 1] << 8;
        uint16_t back_high = ~reverse_16(ahead_high), back_low = reverse_16(ahead_low);
#pragma GCC unroll 8
        for (int bit = 0; bit < 8; bit++) {
            int16_t ahead = ((uint16_t)(ahead_high << (7 - bit)) & 0x3F80) | (ahead_low >> bit & 0x7F);
            int16_t back = ((uint16_t)(back_high << bit) >> 2 & 0x3F80) | (back_low >> (9 - bit) & 0x7F);
            uint16_t mixed = (uint16_t)(lesser_16(ahead, back) ^ 0x1A5C) * 0x9E3Bu;
            hashes[bit][at] = (int16_t)((uint16_t)(mixed ^ mixed >> 7) * 0x6D2Bu);
        }
    }
    for (int at = 0; at < bytes; at++) {
        int16_t row[16];
        uint16_t bits = 0;
#pragma GCC unroll 16
        for (int bit = 0; bit < 16; bit++)
            row[bit] = hashes[bit & 7][at + bit / 8];
#pragma GCC unroll 8
        for (int bit = 0; bit < 8; bit++) {
            int16_t least = INT16_MAX, limit = INT16_MIN;
#pragma GCC unroll 4
            for (int reach = 0; reach < REACHES; reach++) {
                least = lesser_16(least, lesser_16(row[bit + 3 - reach], row[bit + 5 + reach]));
                limit = greater_16(limit, lesser_16(least, limits[reach]));
            }
            bits |= row[bit + 4] < limit ? 1 << bit : 0;
        }
        chosen[at] = bits;
    }
}

/* Fill in the seeds that `chosen` marks. Each is hashed with `flank` more bases on each side, at most 5. */
WIDELY_VECTORISED static void hash_seeds(const Plane *high, const Plane *low, int blocks, const uint64_t *chosen,
                                         int flank, Seeds *restrict seeds)
{
    int count = 0;
    for (int block = 0; block < blocks; block++) {
        uint64_t bits = chosen[block];
        int stop = count + __builtin_popcountll(bits);
        /* Writing past the block's last seed costs less than a branch that cannot be predicted. */
        do {
#pragma GCC unroll 8
            for (int more = 0; more < 8; more++) {
                seeds->places[count++] = 64 * block + __builtin_ctzll(bits | 1ULL << 63);
                bits &= bits - 1;
            }
        } while (bits);
        count = stop;
    }
    for (int seed = 0; seed < count; seed++) {
        uint32_t byte = (seeds->places[seed] + 64 - flank) >> 3;
        memcpy(seeds->hashes + seed, high->bytes + byte, 4);
        memcpy(seeds->tags + seed, low->bytes + byte, 4);
    }
    int length = 15 + 2 * flank, rounded = (count + 15) & -16;
    uint32_t mask = (1u << length) - 1;
    for (int seed = 0; seed < rounded; seed++) {
        uint32_t shift = (seeds->places[seed] - flank) & 7;
        uint32_t highs = seeds->hashes[seed] >> shift & mask, lows = seeds->tags[seed] >> shift & mask;
        /* The middle base has its high bit set on just one of the two strands. */
        uint32_t is_reverse = highs >> length / 2 & 1;
        uint32_t back_highs = ~reverse_32(highs) >> (32 - length), back_lows = reverse_32(lows) >> (32 - length);
        highs = is_reverse ? back_highs : highs;
        lows = is_reverse ? back_lows : lows;
        uint32_t hash = highs * 0x9E3779B1u + lows * 0x85EBCA77u;
        uint32_t tag = (highs * 0xC2B2AE3Du + lows * 0x27D4EB2Fu) >> 24;
        seeds->hashes[seed] = (hash ^ hash >> 15) * 0x2C1B3C6Du;
        seeds->tags[seed] = tag ? tag : 1;
        seeds->places[seed] = seeds->places[seed] << 1 | is_reverse;
    }
    seeds->count = count;
}
