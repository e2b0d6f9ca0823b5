/* The pages of files: bringing them in, and mapping them. */
#include "tests/kernel/files.h"

/* As the system call read would get it. */
static uint32_t first_word_of(struct object *file, uint32_t index)
{
    CHECK_EQUAL(use(file, index, false), FAULT_HANDLED);
    return test_words(frame_of(file, index))[0];
}

SELF_TEST(a_files_page_is_brought_in_once)
{
    struct object *file = test_new_file(OBJECT_FILE);

    test_watch();
    CHECK_EQUAL(use(file, 2, false), FAULT_HANDLED);
    CHECK_EQUAL(use(file, 2, false), FAULT_HANDLED);
    REQUIRE(pte_kind(object_page(file, 2)) == PTE_PAGEABLE);
    CHECK(frame_of(file, 2)->object == file && frame_of(file, 2)->object_index == 2);
    CHECK_EQUAL(test_words(frame_of(file, 2))[0], TEST_FILE_WORD + 2);
    CHECK(!frame_of(file, 2)->page.dirty && frame_of(file, 2)->slot == NO_SLOT);
    CHECK(page_key_equal(test_heard.faulted, (struct page_key){file->id, 2}));
    CHECK_EQUAL(test_heard.insertions, 1);
    CHECK_EQUAL(test_count(COUNT_FILE_READS), 1);
    CHECK_EQUAL(test_count(COUNT_REFAULTS), 0);
    object_release(file);
}

/* While the page is in its frame and clean, that frame has the slot's one reference. */
SELF_TEST(a_files_page_comes_back_from_swap_and_keeps_its_slot)
{
    struct object *file = test_new_file(OBJECT_FILE);

    REQUIRE(use(file, 1, true) == FAULT_HANDLED && pte_is_resident(object_page(file, 1)));
    test_words(frame_of(file, 1))[0] = 7;
    CHECK(reclaim_frame());

    slot_t slot = pte_slot(object_page(file, 1));
    CHECK_EQUAL(use(file, 1, false), FAULT_HANDLED);
    CHECK_EQUAL(test_words(frame_of(file, 1))[0], 7);
    CHECK(swap_cache_find(slot) == frame_of(file, 1));
    CHECK(swap_used() == 1 && !swap_is_shared(slot));
    CHECK_EQUAL(test_count(COUNT_SWAP_INS), 1);
    CHECK_EQUAL(test_count(COUNT_REFAULTS), 1);
    object_release(file);
}

SELF_TEST(a_files_page_that_was_dropped_counts_as_a_refault)
{
    struct object *file = test_new_file(OBJECT_FILE);

    CHECK_EQUAL(use(file, 1, false), FAULT_HANDLED);
    CHECK(reclaim_frame());
    CHECK_EQUAL(first_word_of(file, 1), TEST_FILE_WORD + 1);
    CHECK_EQUAL(test_count(COUNT_FILE_READS), 2);
    CHECK_EQUAL(test_count(COUNT_REFAULTS), 1);
    object_release(file);
}

/* With no mapping there is no address, so the key's page is 0. */
SELF_TEST(a_page_of_the_initrd_goes_by_the_name_of_its_user)
{
    struct object *file = test_new_file(OBJECT_INITRD);

    test_watch();
    CHECK_EQUAL(use(file, 3, false), FAULT_HANDLED);
    CHECK(page_key_equal(test_heard.faulted, (struct page_key){current->space->id, 0}));
    object_release(file);
}

/* A page that cannot be had must cost no other page its frame. */
SELF_TEST(a_files_page_is_refused_for_the_right_reason)
{
    struct object *file = test_new_file(OBJECT_FILE), *filler = use_up_the_store();

    test_watch();
    CHECK_EQUAL(use(file, 0, false), FAULT_FILES_FULL);
    object_release(filler);
    frame_fail_after(1);
    CHECK_EQUAL(use(file, 0, false), FAULT_NO_MEMORY);
    frame_fail_after(0);
    CHECK_EQUAL(test_heard.faults, 0);
    use_up_the_frames();
    CHECK_EQUAL(use(file, 0, false), FAULT_NO_SWAP);
    CHECK_EQUAL(object_page(file, 0), PTE_EMPTY);
    test_empty_swap();
    object_release(file);
}

/* The first user of the frame goes on paying. The other space maps the file from its page 1. */
SELF_TEST(shared_mappings_and_read_all_see_one_frame)
{
    struct object *file = mapped_file(true);
    struct space *other = test_another_space();

    test_map_file(other, file, true, READ_WRITE);
    test_region_in(other, 0)->first_page = 1;
    CHECK_EQUAL(test_fault(1, true), FAULT_HANDLED);
    REQUIRE(test_entry(1) & PTE_WRITABLE);
    CHECK_EQUAL(frame_of(file, 1)->first.address, test_address(1));
    test_write(1, 7);

    struct space *own = test_switch_to(other);
    CHECK_EQUAL(test_fault(0, false), FAULT_HANDLED);
    test_switch_to(own);
    CHECK(pte_frame(*test_entry_in(other, 0)) == frame_of(file, 1));
    CHECK(frame_of(file, 1)->owner == own);
    CHECK_EQUAL(first_word_of(file, 1), 7);
    CHECK_EQUAL(test_count(COUNT_FAULTS), 1);
    CHECK_EQUAL(test_count(COUNT_SOFT_FAULTS), 1);
    CHECK_EQUAL(other->counters->of[COUNT_SOFT_FAULTS], 1);
    space_destroy(other);
    object_release(file);
}

/* A page that another process has locked is in memory too. */
SELF_TEST(a_locked_page_of_a_file_is_not_brought_in_again)
{
    struct object *file = mapped_file(true);
    struct space *other = test_another_space();

    test_map_file(other, file, true, READ_WRITE);
    test_lock(other, 0);
    CHECK_EQUAL(test_fault(0, false), FAULT_HANDLED);
    CHECK(pte_frame(test_entry(0)) == pte_frame(*test_entry_in(other, 0)));
    CHECK_EQUAL(test_count(COUNT_FAULTS), 0);
    space_destroy(other);
    object_release(file);
}

SELF_TEST(a_private_mapping_shares_the_files_frame_until_it_writes)
{
    struct object *file = mapped_file(false);

    CHECK_EQUAL(test_read(0), TEST_FILE_WORD);
    CHECK(pte_frame(test_entry(0)) == frame_of(file, 0));
    test_write(0, 7);
    CHECK_EQUAL(first_word_of(file, 0), TEST_FILE_WORD);
    CHECK_EQUAL(test_fault(1, true), FAULT_HANDLED);
    CHECK_EQUAL(object_page(file, 1), PTE_EMPTY);
    object_release(file);
}

static bool read_gets_the_objects_frame(enum object_kind kind, unsigned protection,
                                        uint32_t segment_end)
{
    struct object *file = test_new_file(kind);

    test_map_file(current->space, file, false, protection);
    test_region_in(current->space, 0)->segment_end = segment_end;
    object_release(file);
    CHECK_EQUAL(test_read(0), TEST_FILE_WORD);
    return pte_frame(test_entry(0))->object;
}

/* Code is shared. Data, and a page that ends in zeros, are the process's own from the start. */
SELF_TEST(only_some_pages_of_a_program_are_shared)
{
    CHECK(read_gets_the_objects_frame(OBJECT_INITRD, PROT_READ, 0));
    CHECK(read_gets_the_objects_frame(OBJECT_INITRD, PROT_READ | PROT_EXEC, PAGE_SIZE));
    CHECK(!read_gets_the_objects_frame(OBJECT_INITRD, READ_WRITE, 0));
    CHECK(!read_gets_the_objects_frame(OBJECT_INITRD, PROT_READ, PAGE_SIZE - 1));
    CHECK(!read_gets_the_objects_frame(OBJECT_FILE, PROT_READ, 100));
    CHECK_EQUAL(test_read(TEST_FILE_PAGES), 0);
}

/* The initrd forgets a page when it is evicted, so only the entry knows that it was here before. */
SELF_TEST(a_page_of_code_that_is_read_again_counts_as_a_refault)
{
    CHECK(read_gets_the_objects_frame(OBJECT_INITRD, PROT_READ, 0));
    CHECK(reclaim_frame());
    test_watch();
    CHECK_EQUAL(test_read(0), TEST_FILE_WORD);
    CHECK_EQUAL(test_heard.faulted.number, TEST_START / PAGE_SIZE);
    CHECK_EQUAL(test_count(COUNT_REFAULTS), 1);
}

/* This space has never had the page, but the file has. */
SELF_TEST(a_files_page_is_a_refault_whoever_had_it_before)
{
    struct object *file = mapped_file(true);

    CHECK_EQUAL(use(file, 0, false), FAULT_HANDLED);
    CHECK(reclaim_frame());
    test_read(0);
    CHECK_EQUAL(test_count(COUNT_REFAULTS), 1);
    object_release(file);
}

/* The space that brought the page in has gone, and has left the page to nobody. */
SELF_TEST(the_next_mapper_pays_for_a_page_that_nobody_owns)
{
    struct object *file = mapped_file(true);
    struct space *own = test_switch_to(test_another_space());

    CHECK_EQUAL(use(file, 0, false), FAULT_HANDLED);
    space_destroy(test_switch_to(own));
    test_watch();
    test_read(0);
    CHECK_EQUAL(test_heard.changes_of_owner, 1);
    CHECK(frame_of(file, 0)->owner == own);
    object_release(file);
}

/* A frame's second mapping needs memory for its record. */
SELF_TEST(a_files_page_that_cannot_be_mapped_is_refused)
{
    struct object *file = mapped_file(true);
    struct space *other = test_another_space();

    test_map_file(other, file, true, READ_WRITE);
    test_read_in(other, 0);
    test_entry_in(current->space, 0);
    frame_fail_after(1);
    CHECK_EQUAL(test_fault(0, false), FAULT_NO_MEMORY);
    frame_fail_after(0);
    CHECK_EQUAL(test_count(COUNT_SOFT_FAULTS), 0);

    struct object *filler = use_up_the_store();
    CHECK_EQUAL(test_fault(1, false), FAULT_FILES_FULL);
    CHECK_EQUAL(test_entry(0) | test_entry(1), PTE_EMPTY);
    object_release(filler);
    space_destroy(other);
    object_release(file);
}
