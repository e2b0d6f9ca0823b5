/* Posts the notices of notice.h. Without the boot option one-pass, none of these does anything. */
#pragma once

#include "kernel/study/one_pass/notice.h"
#include "mm/space/space.h"

extern volatile struct notice_board notice_board;

void notices_start(void);
void notices_post(struct notice notice);

/* Says what the region of a page is like. It must come before any other notice about the page. */
void notices_describe(const struct space *space, vaddr_t address);

/* Says it again for a range whose regions have changed. */
void notices_describe_again(const struct space *space, vaddr_t start, vaddr_t end);

void notices_of_page(enum notice_kind kind, uint32_t flags, const struct space *space,
                     vaddr_t address);
void notices_of_range(enum notice_kind kind, const struct object *object, vaddr_t start,
                      vaddr_t end);
void notices_of_object(enum notice_kind kind, uint32_t flags, const struct object *object,
                       uint32_t first, uint32_t end);
