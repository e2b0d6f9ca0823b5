/* Regular files. Their bytes are an object's pages, in the frames and swap that programs use. */
#pragma once

#include "kernel/linux/fs/file.h"
#include "mm/space/region.h"

extern const struct file_type regular_type;

/* These act for the current process. They return a negated errno if they fail. */
int regular_resize(struct node *node, uint64_t size);

/* As fallocate, with its FALLOC_ flags. */
int regular_allocate(struct node *node, uint32_t mode, uint64_t offset, uint64_t size);

/* Returns how many bytes it copied. */
int regular_copy(struct file *from, uint64_t from_offset, struct file *to, uint64_t to_offset,
                 uint32_t size);

int regular_add_seals(struct node *node, uint32_t seals);

/*
 * For mmap: checks that the file may be mapped as `region` says, and sets the region's `object`,
 * with no new reference, and `is_read_only`. For /dev/zero the object is NULL.
 */
int file_prepare_mapping(struct file *file, struct region *region);
