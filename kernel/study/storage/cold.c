/* A cold page stays with its policy until it is taken, so its place in this list is kept apart. */
#include "kernel/study/storage/cold.h"

#include "mm/physical/kmem.h"

static struct link *links; /* by frame number; zeros unless that frame is cold */
static struct link list = {&list, &list};

bool cold_start(void)
{
    if (!links)
        links = kmem_alloc(frame_table_length() * sizeof(*links));
    return links;
}

bool cold_is_started(void)
{
    return links;
}

void cold_finish(void)
{
    kmem_free(links);
    links = NULL;
}

void cold_add(struct frame *frame)
{
    if (!links[frame - frame_table].next)
        list_add_before(&list, &links[frame - frame_table]);
}

void cold_forget(struct frame *frame)
{
    struct link *link = links ? &links[frame - frame_table] : NULL;

    if (link && link->next) {
        list_remove(link);
        *link = (struct link){0};
    }
}

struct frame *cold_oldest(void)
{
    for (struct link *link = list.next; link != &list; link = link->next)
        if (!frame_table[link - links].page.pinned)
            return &frame_table[link - links];
    return NULL;
}
