/* Points page-table entries at frames and swap slots, and counts who uses each of those. */
#pragma once

#include "mm/space/space.h"

/*
 * Maps `frame` at `address`, in place of whatever was there. Returns false, with nothing changed,
 * if memory runs out. A frame's first mapping cannot fail.
 */
bool page_map(struct space *space, const struct region *region, vaddr_t address, pte_t *entry,
              struct frame *frame);

/* Gives a resident page the permissions that its region and its sharing allow. */
void page_protect(struct space *space, const struct region *region, vaddr_t address, pte_t *entry);

/*
 * Makes a frame private to its one mapping, so that it can be written in place. Returns false if
 * anyone else needs the frame as it is.
 */
bool page_take_over(struct frame *frame);

/* Sets an entry to `value`, and releases the frame or slot that it referred to. */
void page_replace(struct space *space, vaddr_t address, pte_t *entry, pte_t value);
void page_unmap_range(struct space *space, vaddr_t start, vaddr_t end);

/* Takes a page out of an object and of every entry that maps it. Its contents are lost. */
void page_discard(struct object *object, uint32_t index);

/* Drops a reference. The last one frees the object with its frames and slots. NULL is allowed. */
void object_release(struct object *object);

/*
 * Frees a frame that no policy holds. Every entry for it is pointed to `slot`, which has its bytes,
 * or else marked as dropped.
 */
void page_unmap_everywhere(struct frame *frame, slot_t slot);

/* Copies a frame to a new slot, which the caller must release. NO_SLOT if swap is full. */
slot_t page_copy_to_swap(const struct frame *frame);

/* If set, it hears just before a range of a space is unmapped, or else an object is freed. */
extern void (*loss_observer)(struct space *, struct object *, vaddr_t start, vaddr_t end);

/* For the recorder: while this is set, a pageable page gets no permissions, so that each use
 * faults. */
extern bool hides_pages;
