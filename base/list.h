/* A circular list whose links lie inside its members. The head is a link that is in no member. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct link {
    struct link *next, *previous;
};

/* The initialiser of an empty list. */
#define EMPTY_LIST(head) ((struct link){&(head), &(head)})

/* Adds `link` at the end of the list, if `place` is the head; or else just before that member. */
static inline void list_add_before(struct link *place, struct link *link)
{
    *link = (struct link){place, place->previous};
    link->previous->next = place->previous = link;
}

static inline void list_remove(struct link *link)
{
    link->previous->next = link->next;
    link->next->previous = link->previous;
}

static inline void *list_member_at(const struct link *head, const struct link *link, size_t offset)
{
    return link == head ? NULL : (char *)link - offset;
}

/* The member after `link`, or the first if that is the head; NULL at the end of the list. */
#define LIST_NEXT(head, link, type, field)                                                         \
    ((type *)list_member_at(head, (link)->next, offsetof(type, field)))
