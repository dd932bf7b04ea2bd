import errno
import resource
import signal
import subprocess
import sys

import pytest

# A limit on the size of files fails a write as a full disk does, in this process and in the encoder.
WRITE_NOISE = """
import os, sys
from pathlib import Path
from PIL import Image
from packviz.drawing.animation import write_mp4
count = int(sys.argv[2])
frames = (Image.frombytes("RGB", (64, 64), os.urandom(3 * 64 * 64)) for _ in range(count))
try:
    write_mp4(Path(sys.argv[1]), frames, [1] * count, (64, 64))
except OSError as error:
    print(error.errno)
"""


def limit_files():
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))


@pytest.mark.parametrize("frames", [3, 1500])
def test_a_video_that_cannot_be_written_gives_the_systems_reason(tmp_path, frames):
    command = [sys.executable, "-B", "-c", WRITE_NOISE, tmp_path / "a.mp4", str(frames)]
    assert subprocess.check_output(command, preexec_fn=limit_files, text=True).strip() == str(errno.EFBIG)
