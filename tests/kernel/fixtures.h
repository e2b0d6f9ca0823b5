/*
 * Situations set up by hand. No fault is involved, so a test can try one part of the memory manager
 * while the others do not work yet.
 */
#pragma once

#include "mm/fault/fault.h"
#include "tests/kernel/self_test.h"

#define READ_WRITE (PROT_READ | PROT_WRITE)

/* A space with the test's memory and counters of its own. The test must destroy it. */
struct space *test_another_space(void);

pte_t *test_entry_in(struct space *space, uint32_t page);
struct region *test_region_in(struct space *space, uint32_t page);
uint32_t test_read_in(struct space *space, uint32_t page);

/* A frame of zeros that the policy holds, charged to the running space. Nothing maps it. */
struct frame *test_new_frame(void);

/* Maps a frame in a space; or a new one in the running space. */
void test_map_in(struct space *space, uint32_t page, struct frame *frame);
struct frame *test_give_page(uint32_t page);

static inline uint32_t *test_words(const struct frame *frame)
{
    return frame_contents(frame);
}

/* Writes a page that starts with `value` to a new slot. The caller has the one reference. */
slot_t test_new_slot(uint32_t value);

/* Makes an entry name a slot, with a reference of its own. */
void test_put_in_swap(struct space *space, uint32_t page, slot_t slot);

/* Takes every slot that is left, and gives those back. */
void test_fill_swap(void);
void test_empty_swap(void);

/* An object of TEST_FILE_PAGES pages. Page N starts with the word TEST_FILE_WORD + N. */
#define TEST_FILE_PAGES 4u
#define TEST_FILE_WORD  500u
struct object *test_new_file(enum object_kind kind);

/* Maps all of it from page 0 of the test's memory. */
void test_map_file(struct space *space, struct object *file, bool is_shared, unsigned protection);

/* Calls the handler once, for a byte in the middle of the page. */
enum fault_result test_fault(uint32_t page, bool is_write);

/* Does for one page what mlock would. */
void test_lock(struct space *space, uint32_t page);

/* What the scope and its policy have been told since test_watch(). */
extern struct test_heard {
    uint32_t accesses, faults, insertions, removals, changes_of_owner;
    uint32_t accesses_before_fault;
    uint32_t arrivals, returns; /* first touches and refaults, as the scope's observer hears them */
    struct page_key faulted;
} test_heard;

void test_watch(void);
