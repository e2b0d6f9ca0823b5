/* An epoll: a file that watches other files, and tells a program which of them are ready. */
#pragma once

#include "kernel/linux/fs/file.h"

struct epoll;

/* Those that return an int return a negated errno if they fail. */
int epoll_create(struct file **created);

/* NULL if the file is of another kind. */
struct epoll *epoll_of(const struct file *file);

/* An entry is known by its file and its descriptor together, and lasts until the file closes. */
int epoll_add(struct epoll *epoll, struct file *file, int descriptor, struct epoll_event request);
int epoll_change(struct epoll *epoll, struct file *file, int descriptor,
                 struct epoll_event request);
int epoll_remove(struct epoll *epoll, struct file *file, int descriptor);

/*
 * Writes at most `room` events to a user address, and returns how many. It never sleeps. The
 * epoll's address is announced to the scheduler when there may be more.
 */
int epoll_collect(struct epoll *epoll, vaddr_t events, int room);
