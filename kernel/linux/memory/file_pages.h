/*
 * What the file system does to a file's bytes. They are in the same frames that mappings of the
 * file use, so read, write and every mapping agree.
 *
 * `space` is the caller's, which is charged for any fault. Functions that return int give 0,
 * -ENOSPC if files have used up their part of swap, or -ENOMEM if swap or kernel memory is full.
 */
#pragma once

#include "mm/fault/mapping.h"

/* Call when a file is opened for writing, and before any other change to it. */
void file_pages_make_writable(struct object *object);

/* From now on, reads of this file of the initrd go through frames, which its mappings share. */
void file_pages_begin_caching(struct object *object);

/*
 * Copy between a file and a buffer of the kernel's. A program's buffer will not do: a fault on it
 * could evict the file's page in mid-copy. Reading must stay within the file. Writing lengthens it
 * if need be; if it fails, whole pages before the failing one have been written.
 */
int file_pages_read(struct space *space, struct object *object, uint32_t offset, void *to,
                    uint32_t size);
int file_pages_write(struct space *space, struct object *object, uint32_t offset, const void *from,
                     uint32_t size);

/* Gives a page of a file that can change a frame, if one can be had. */
void file_pages_bring_in(struct space *space, struct object *object, uint32_t index);

/* Whether an entry maps the file's own frame, or a copy that an eviction would simply drop. */
bool file_pages_is_unwritten(const struct region *region, vaddr_t address, pte_t entry);

/* Copies a page from wherever it is, with no fault and unknown to the policy. */
void file_pages_peek(const struct object *object, uint32_t index, void *to);

/* Cuts the file, or adds zeros. Pages past the new end leave every mapping. */
int file_pages_resize(struct space *space, struct object *object, uint32_t size);

/* For fallocate: sets aside room in the store for a range, or none if not all of it fits. */
int file_pages_reserve(struct object *object, uint32_t offset, uint32_t size);

/* Gives back the room that was set aside past the file's end. */
void file_pages_trim(struct object *object);

/* Makes a range read as zeros, and frees its whole pages. The size stays. */
int file_pages_punch(struct space *space, struct object *object, uint32_t offset, uint32_t size);

/* Whether the file was stored to through a mapping since the last call, so that its times move. */
bool file_pages_take_stores(struct object *object);

/*
 * The kernel memory that files may take. Killing a process frees none of it, so some is kept back.
 */
uint32_t file_pages_spare_frames(void);
