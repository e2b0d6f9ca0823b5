/* Reads the kernel's page tables and frame table, in the RAM that QEMU shares with us. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/layout.h"
#include "kernel/study/one_pass/notice.h"
#include "kernel/study/recorder_view.h"
#include "mm/policy/policy.h"

#define MAX_FRAMES (DIRECT_MAP_SIZE / PAGE_SIZE)
#define NO_FRAME   0 /* never holds a program's page */

extern struct guest {
    uint8_t *ram;
    struct recorder_view *view; /* NULL until the kernel has started */
    struct notice_board *board;
    uint32_t event_address; /* of view->event, as the kernel sees it */
} guest;

/* Maps the file that is the machine's RAM. Returns false if the kernel is not in it yet. */
bool guest_attach(int descriptor);

/* The mask keeps even a broken kernel's addresses inside our mapping. */
#define GUEST_SPAN (1u << 30)

static inline uint32_t guest_word(uint32_t address)
{
    return *(const uint32_t *)(guest.ram + (address & (GUEST_SPAN - sizeof(uint32_t))));
}

/* The frame behind a user address that the running space has just used. */
static inline uint32_t guest_frame_at(uint32_t address)
{
    uint32_t table = guest_word(guest.view->directory + (address >> 22) * sizeof(uint32_t));
    uint32_t entry = guest_word(page_round_down(table) + (address >> PAGE_SHIFT) % 1024 * 4);

    return entry >> PAGE_SHIFT < MAX_FRAMES ? entry >> PAGE_SHIFT : NO_FRAME;
}

static inline uint32_t guest_descriptor(uint32_t frame)
{
    return guest.view->frame_table + frame * guest.view->descriptor_size;
}

static inline bool guest_is_pageable(uint32_t frame)
{
    return guest_word(guest_descriptor(frame) + guest.view->use_offset) == guest.view->pageable_use;
}

/* The name of the page in a pageable frame. */
static inline struct page_key guest_key(uint32_t frame)
{
    uint32_t key = guest_descriptor(frame) + guest.view->key_offset;

    return (struct page_key){guest_word(key), guest_word(key + sizeof(uint32_t))};
}
