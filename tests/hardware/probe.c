/* Prints what vdb_table.h holds and does, for the tests to compare. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "vdb_table.h"

static void print_bytes(const uint8_t *bytes, size_t count)
{
    for (size_t n = 0; n < count; n++) printf("%02x", bytes[n]);
    puts("");
}

/* The context counts the frames that will succeed. */
static int transfer(void *context, const uint8_t *bytes, size_t count)
{
    print_bytes(bytes, count);
    return (*(int *)context)-- > 0 ? 0 : 7;
}

static void print_tables(void)
{
    for (int bit = 0; bit < VDB_WORD_BITS; bit++) printf("bit %d code %d\n", VDB_WORD_BITS - 1 - bit, vdb_codes[bit]);
    for (int s = 0; s < VDB_SENSORS; s++) {
        for (int slot = 0; slot < 9 * vdb_sensors[s].bytes; slot++) {
            printf("sensor %d slot %d code %d\n", s, slot, vdb_sensors[s].slots[slot]);
        }
    }
}

static void print_frames(unsigned code)
{
    uint8_t frame[VDB_FRAME_BYTES];
    print_bytes(frame, vdb_isl23415_start_frame(frame));
    print_bytes(frame, vdb_isl23415_frame(frame, code));
    print_bytes(frame, vdb_mcp4131_frame(frame, code));
    print_bytes(frame, vdb_mcp4151_frame(frame, code));
    print_bytes(frame, vdb_mcp41xxx_frame(frame, code));
    print_bytes(frame, vdb_max548x_frame(frame, code));
}

int main(int argc, char **argv)
{
    int number = argc > 2 ? atoi(argv[2]) : 0;
    uint8_t read[32];
    if (!strcmp(argv[1], "tables")) print_tables();
    if (!strcmp(argv[1], "frames")) print_frames((unsigned)number);
    if (!strcmp(argv[1], "load")) printf("%d\n", vdb_load(transfer, &number));
    if (!strcmp(argv[1], "ohms")) {
        for (int bit = 0; bit < VDB_WORD_BITS; bit++) printf("%lu\n", (unsigned long)vdb_ohms[bit]);
    }
    if (!strcmp(argv[1], "corrections")) {
        printf("%.9g\n", VDB_MEAN_CORRECTION);
        for (size_t word = 0; word < VDB_WORDS; word++) printf("%.9g\n", vdb_words[word].mean_correction);
    }
    if (!strcmp(argv[1], "decode")) {
        for (int n = 2; n < argc; n++) read[n - 2] = (uint8_t)atoi(argv[n]);
        for (size_t word = 0; word < VDB_WORDS; word++) printf("%ld\n", (long)vdb_decode(word, read));
    }
    return 0;
}
