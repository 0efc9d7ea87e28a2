#ifndef VDB_TABLE_H
#define VDB_TABLE_H

#include <stddef.h>
#include <stdint.h>

/* 0 if any design breaks its budget. */
#define VDB_WITHIN_BUDGET @WITHIN_BUDGET@
/* The bits in the first word of the first sensor. */
#define VDB_WORD_BITS @WORD_BITS@
/* Lost bits bias that word. Add this many counts to an average of its received values. It
 * holds for the design's source, at the stated values of the bus. */
#define VDB_MEAN_CORRECTION @MEAN_CORRECTION@
#define VDB_SENSORS @SENSORS@
/* The words of all sensors together. */
#define VDB_WORDS @WORDS@
/* A resistance that is not connected, or that the design does not state. */
#define VDB_NO_OHMS 0xffffffffUL
/* The pull-up for everything but the adapted bits. */
#define VDB_NOMINAL_CODE @NOMINAL_CODE@
#define VDB_NOMINAL_OHMS @NOMINAL_OHMS@

typedef @CODE_TYPE@ vdb_code_t;

/* A word: its schedule, and where it lies in its sensor's read. */
typedef struct {
    const vdb_code_t *codes; /* one a bit, most significant first */
    const uint32_t *ohms;    /* the resistance of each of those codes */
    float mean_correction;   /* as VDB_MEAN_CORRECTION */
    uint8_t sensor;          /* its place in vdb_sensors */
    uint8_t offset;          /* the bytes of the read that come before it */
    uint8_t bytes;
    uint8_t low_byte_first;
    uint8_t shift; /* the free bits below the value */
    uint8_t bits;
    uint8_t is_signed;
} vdb_word_t;

/* A sensor's read. */
typedef struct {
    const vdb_code_t *slots; /* the code of each slot on the wire, nine to a byte */
    uint8_t bytes;
    uint8_t address;  /* seven bits */
    uint16_t pointer; /* bits 7-0: register; bit 8: any register; bit 9: keeps its pointer */
} vdb_sensor_t;

@TABLES@
/* The value of vdb_words[word], from all the bytes of its sensor's read. Padding, flags and
 * sign-extension bits may arrive wrong, so they are masked: always decode with this. */
static inline int32_t vdb_decode(size_t word, const uint8_t *read)
{
    const vdb_word_t *w = &vdb_words[word];
    uint32_t sign = w->is_signed ? (uint32_t)1 << (w->bits - 1) : 0;
    uint32_t raw = 0;
    for (int n = 0; n < w->bytes; n++) {
        raw = raw << 8 | read[w->offset + (w->low_byte_first ? w->bytes - 1 - n : n)];
    }
    raw = raw >> w->shift & (((uint32_t)1 << w->bits) - 1);
    return (int32_t)(raw ^ sign) - (int32_t)sign;
}

/* ---- Loading the FPGA ---- */

/* Sends `count` bytes to the FPGA's cfg port under one chip select: SPI mode 0, most
 * significant bit first, at up to 4 MHz, with the chip select high for 100 ns or more
 * between calls. Returns 0, or an error that the caller gets back. */
typedef int (*vdb_transfer_t)(void *context, const uint8_t *bytes, size_t count);

static inline int vdb_write(vdb_transfer_t transfer, void *context, unsigned address, unsigned value)
{
    const uint8_t frame[4] = {(uint8_t)(address >> 8), (uint8_t)address, (uint8_t)(value >> 8), (uint8_t)value};
    return transfer(context, frame, sizeof frame);
}

/* Turns adaptation on or off. While it is off, the bus has the nominal code. */
static inline int vdb_adapt(vdb_transfer_t transfer, void *context, int on)
{
    return vdb_write(transfer, context, 0x0000u, on ? 1u : 0u);
}

/* Loads every table and turns adaptation on; after an error it stays off. The bitstream must
 * have been built for the same modulator, bus speed and number of sensors. */
static inline int vdb_load(vdb_transfer_t transfer, void *context)
{
    int error = vdb_adapt(transfer, context, 0);
    if (!error) error = vdb_write(transfer, context, 0x0001u, VDB_NOMINAL_CODE);
    for (unsigned s = 0; !error && s < VDB_SENSORS; s++) {
        const vdb_sensor_t *sensor = &vdb_sensors[s];
        unsigned slots = 9u * sensor->bytes;
        error = vdb_write(transfer, context, 0x0100u + 4u * s, sensor->address);
        if (!error) error = vdb_write(transfer, context, 0x0101u + 4u * s, sensor->pointer);
        if (!error) error = vdb_write(transfer, context, 0x0102u + 4u * s, slots);
        for (unsigned slot = 0; !error && slot < slots; slot++) {
            error = vdb_write(transfer, context, 0x8000u + 256u * s + slot, sensor->slots[slot]);
        }
    }
    return error ? error : vdb_adapt(transfer, context, 1);
}

/* ---- Potentiometers, for boards with no FPGA ----
 * Each function fills in one SPI frame and returns its length, or 0 for a code that the part
 * does not have. A processor cannot follow single bits: use these to set a fixed value. */

#define VDB_FRAME_BYTES 3

static inline size_t vdb_two_byte_frame(uint8_t *frame, unsigned first, unsigned second)
{
    frame[0] = (uint8_t)first;
    frame[1] = (uint8_t)second;
    return 2;
}

/* Send once, before the first code: it selects normal operation. */
static inline size_t vdb_isl23415_start_frame(uint8_t frame[VDB_FRAME_BYTES])
{
    return vdb_two_byte_frame(frame, 0x60u, 0x40u);
}

static inline size_t vdb_isl23415_frame(uint8_t frame[VDB_FRAME_BYTES], unsigned code)
{
    return code > 255u ? 0 : vdb_two_byte_frame(frame, 0xc0u, code);
}

static inline size_t vdb_mcp4131_frame(uint8_t frame[VDB_FRAME_BYTES], unsigned code)
{
    return code > 128u ? 0 : vdb_two_byte_frame(frame, 0x00u, code);
}

static inline size_t vdb_mcp4151_frame(uint8_t frame[VDB_FRAME_BYTES], unsigned code)
{
    return code > 256u ? 0 : vdb_two_byte_frame(frame, code >> 8, code & 255u);
}

/* MCP41010, MCP41050 and MCP41100. */
static inline size_t vdb_mcp41xxx_frame(uint8_t frame[VDB_FRAME_BYTES], unsigned code)
{
    return code > 255u ? 0 : vdb_two_byte_frame(frame, 0x11u, code);
}

/* MAX5481 and MAX5482. */
static inline size_t vdb_max548x_frame(uint8_t frame[VDB_FRAME_BYTES], unsigned code)
{
    if (code > 1023u) return 0;
    frame[2] = (uint8_t)((code & 3u) << 6);
    return vdb_two_byte_frame(frame, 0x00u, code >> 2) + 1;
}

#endif /* VDB_TABLE_H */
