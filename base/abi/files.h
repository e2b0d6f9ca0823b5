/* Linux's flags and structures for files and terminals. */
#pragma once

#include <stdint.h>

enum {
    STDIN,
    STDOUT,
    STDERR,
};

#define O_RDONLY    00000000
#define O_WRONLY    00000001
#define O_RDWR      00000002
#define O_ACCMODE   00000003
#define O_CREAT     00000100
#define O_EXCL      00000200
#define O_NOCTTY    00000400
#define O_TRUNC     00001000
#define O_APPEND    00002000
#define O_NONBLOCK  00004000
#define O_ASYNC     00020000 /* events send SIGIO */
#define O_LARGEFILE 00100000 /* without it, writing stops at 2 GiB */
#define O_DIRECTORY 00200000
#define O_NOFOLLOW  00400000
#define O_NOATIME   01000000
#define O_CLOEXEC   02000000
#define O_PATH      010000000 /* the descriptor only names the file */
#define O_TMPFILE   020000000 /* with O_DIRECTORY: a new file that has no name */

#define AT_FDCWD            (-100)
#define AT_SYMLINK_NOFOLLOW 0x100
#define AT_REMOVEDIR        0x200 /* for unlinkat */
#define AT_EACCESS          0x200 /* for faccessat2 */
#define AT_SYMLINK_FOLLOW   0x400
#define AT_NO_AUTOMOUNT     0x800
#define AT_EMPTY_PATH       0x1000
#define AT_STATX_SYNC_TYPE  0x6000

#define FALLOC_FL_KEEP_SIZE  1
#define FALLOC_FL_PUNCH_HOLE 2

#define F_SEAL_SEAL   1 /* no seal can be added */
#define F_SEAL_SHRINK 2
#define F_SEAL_GROW   4
#define F_SEAL_WRITE  8

#define F_SEAL_FUTURE_WRITE 16 /* as F_SEAL_WRITE, but the mappings that exist can go on */

/* A test on the host has these from <stdio.h>. */
#ifndef SEEK_SET
#define SEEK_SET  0
#define SEEK_CUR  1
#define SEEK_END  2
#define SEEK_DATA 3
#define SEEK_HOLE 4

#define RENAME_NOREPLACE 1
#define RENAME_EXCHANGE  2
#endif

#define S_IFMT   0170000
#define S_IFIFO  0010000
#define S_IFCHR  0020000
#define S_IFDIR  0040000
#define S_IFBLK  0060000
#define S_IFREG  0100000
#define S_IFLNK  0120000
#define S_IFSOCK 0140000

#define S_ISUID     04000
#define S_ISGID     02000
#define S_ISVTX     01000 /* in such a directory, only an owner can remove a name */
#define S_IXGRP     00010
#define PERMISSIONS 07777

#define POLLIN     0x001
#define POLLPRI    0x002
#define POLLOUT    0x004
#define POLLERR    0x008
#define POLLHUP    0x010
#define POLLNVAL   0x020
#define POLLRDNORM 0x040
#define POLLWRNORM 0x100
#define POLLRDHUP  0x2000 /* a socket will get no more input */

/* epoll has poll's bits, and these, which say how to report them. */
#define EPOLLEXCLUSIVE 0x10000000u
#define EPOLLWAKEUP    0x20000000u
#define EPOLLONESHOT   0x40000000u
#define EPOLLET        0x80000000u

struct epoll_event {
    uint32_t events;
    uint32_t data[2]; /* the program's own */
};

struct directory_entry {
    uint64_t inode, next_offset;
    uint16_t length;
    uint8_t type;
    char name[];
};

#define TCGETS    0x5401
#define TCSETS    0x5402
#define TIOCSPGRP 0x5410
#define FIONREAD  0x541b
#define FIONBIO   0x5421
#define FIONCLEX  0x5450
#define FIOCLEX   0x5451
#define FIOASYNC  0x5452

#define TERMINAL_ISIG   0x1 /* Ctrl-C sends SIGINT */
#define TERMINAL_ICANON 0x2 /* the kernel edits a line before read() sees it */
#define TERMINAL_ECHO   0x8

#define CONTROL(letter) ((letter) - '@')
#define KEY_DELETE      0x7f

struct terminal_settings {
    uint32_t input_flags, output_flags, control_flags, local_flags;
    uint8_t discipline, characters[19];
};
