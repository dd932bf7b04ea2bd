"""Frames as a GIF or an MP4 file."""

from __future__ import annotations

import errno
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path

from PIL import Image

TICKS_A_SECOND = 25  # a frame lasts a whole number of these
_TRIAL_BYTES = 2**20
_GIF_COLOURS = 255  # Pillow takes the last one for the pixels that do not change


def write_gif(path: Path, frames: Iterable[Image.Image], ticks: Sequence[int], samples: list[Image.Image]) -> None:
    """One palette, drawn from the samples, serves every frame: nothing flickers, and only changes are stored."""
    width, height = samples[0].size
    sheet = Image.new("RGB", (width, height * len(samples)))
    for number, sample in enumerate(samples):
        sheet.paste(sample, (0, number * height))
    palette = _palette(sheet)
    mapped = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [count * 1000 // TICKS_A_SECOND for count in ticks]
    next(mapped).save(path, "GIF", save_all=True, append_images=mapped, duration=durations, loop=0)


def _palette(sheet: Image.Image) -> Image.Image:
    """The commonest colours exactly, and a spread of the rest for the edges of text.

    Pillow looks colours up in cells of four levels a channel, so a second colour near a common one could displace it.
    """
    counted = sorted(sheet.getcolors(sheet.width * sheet.height) or [], reverse=True)
    spread = sheet.quantize(_GIF_COLOURS // 2, Image.Quantize.FASTOCTREE).convert("RGB").getcolors() or []
    chosen: list[tuple[int, ...]] = []
    for _, colour in (*counted[: _GIF_COLOURS // 2], *spread):
        assert isinstance(colour, tuple)
        if all(max(abs(a - b) for a, b in zip(colour, other, strict=True)) > 7 for other in chosen):
            chosen.append(colour)
    palette = Image.new("P", (1, 1))
    palette.putpalette([channel for colour in chosen for channel in colour])
    return palette


def write_mp4(path: Path, frames: Iterable[Image.Image], ticks: Sequence[int], size: tuple[int, int]) -> None:
    """`size` must be even both ways."""
    import imageio_ffmpeg

    options = ["-f", "mp4", "-crf", "20", "-preset", "veryfast", "-tune", "animation", "-movflags", "+faststart"]
    writer = imageio_ffmpeg.write_frames(
        str(path.resolve()),
        size,
        fps=TICKS_A_SECOND,
        quality=None,
        macro_block_size=2,
        ffmpeg_log_level="quiet",
        output_params=options,
    )
    try:
        with closing(writer):
            writer.send(None)
            for frame, count in zip(frames, ticks, strict=True):
                pixels = frame.tobytes()
                for _ in range(count):
                    writer.send(pixels)
    except OSError as error:  # the pipe broke, as the encoder gave up
        raise _why_unwritten(path) from error
    # The encoder's exit status is not passed on, and it writes the index last.
    with path.open("rb") as file:
        finished = b"moov" in file.read(256)
    if not finished:
        raise _why_unwritten(path)


def _why_unwritten(path: Path) -> OSError:
    """The encoder does not say why it stopped. Adding to its file meets the same obstacle, with the system's words."""
    try:
        with path.open("ab") as file:
            file.write(bytes(_TRIAL_BYTES))
    except OSError as error:
        return error
    return OSError(errno.EIO, "the video encoder stopped before the end")
