/* The basic types for addresses and pages. The kernel and the user programs both use them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint32_t paddr_t; /* a physical address */
typedef uint32_t vaddr_t; /* a virtual address */

#define PAGE_SHIFT 12
#define PAGE_SIZE  (1u << PAGE_SHIFT)
#define MIB        (1u << 20)

#define ARRAY_LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b)           ((a) < (b) ? (a) : (b))
#define MAX(a, b)           ((a) > (b) ? (a) : (b))

#define UNUSED                 __attribute__((unused)) /* for a parameter that a table of functions dictates */
#define NOT_INLINED            __attribute__((noinline)) /* so that gdb can stop at its start */
#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

static inline uint32_t page_offset(uint32_t address)
{
    return address & (PAGE_SIZE - 1);
}

static inline uint32_t page_round_down(uint32_t address)
{
    return address & ~(PAGE_SIZE - 1);
}

/* Wraps to 0 within the last page of the address space; callers check their bounds first. */
static inline uint32_t page_round_up(uint32_t address)
{
    return page_round_down(address + PAGE_SIZE - 1);
}
