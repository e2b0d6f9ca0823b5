"""All that a folder holds, so that a test can tell whether any of it has changed."""

import os


def snapshot(folder, with_times=True):
    """Each path in it, with its mode, its time, and its bytes or its target."""
    def facts(path):
        status = path.lstat()
        contents = os.readlink(path) if path.is_symlink() else path.is_file() and path.read_bytes()
        return status.st_mode, with_times and status.st_mtime_ns, contents

    return {str(path.relative_to(folder)): facts(path) for path in folder.rglob("*")}
