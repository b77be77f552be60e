"""Key press to new picture, in Chromium, for every slider of every lesson.

    python -m benchmarks.browser [LESSON ...]

A LESSON is a path, or the start of a name, such as 03. Each slider is walked with the arrow keys
to its top, to its bottom and back, at most 30 steps from where it starts, so first visits count.
The clock is the browser's. It runs from the key's event to the first animation frame after the new
image has loaded. A slider that has no effect at first is timed under the first menu entry or tick
that gives it one, and the table names that setting.
"""

import argparse
import contextlib
import shutil
import statistics
import sys
import tempfile
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from pathlib import Path

from tests.support.browser import Slider, chromium, serve

LESSONS = Path(__file__).resolve().parents[1] / "notebooks"
REACH = 30

_STOPWATCH = """() => {
  const watch = window.stopwatch = {};
  document.addEventListener("keydown", event => {
    watch.pressed = event.timeStamp;
    watch.elapsed = null;
  }, true);
  document.addEventListener("load", event => {
    if (event.target.matches("img.widget-image"))
      requestAnimationFrame(() => watch.elapsed = performance.now() - watch.pressed);
  }, true);
}"""

# The reading, once the kernel is done and its picture is on the screen; null if it sent none.
# Waiting inside the page keeps the cores free meanwhile.
_READING = """async (image) => {
  const pause = () => new Promise(done => setTimeout(done, 20));
  do await pause(); while (window.unanswered.size);
  await pause();
  await image.decode();
  await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
  return window.stopwatch.elapsed;
}"""


@dataclass(frozen=True)
class Timing:
    """One slider. `unchanged` counts the presses after which the picture was the same."""

    lesson: str
    slider: str
    milliseconds: tuple[float, ...]
    unchanged: int

    @property
    def median(self) -> float:
        return statistics.median(self.milliseconds)

    @property
    def maximum(self) -> float:
        return max(self.milliseconds)


def measure(lessons: Sequence[Path] = ()) -> list[Timing]:
    """Time the sliders of these lessons, or of all, on copies in real JupyterLab."""
    timings = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "lessons")
        folder.mkdir()
        with serve(folder, scratch) as server, chromium() as browser:
            for lesson in lessons or sorted(LESSONS.glob("*.ipynb")):
                print(f"Timing {lesson.stem}", file=sys.stderr)
                shutil.copy(lesson, folder)
                with server.open(browser, lesson.name) as notebook:
                    notebook.run_all()
                    if faults := notebook.faults():
                        raise RuntimeError(f"{lesson.name} does not run cleanly: {faults}")
                    notebook.page.evaluate(_STOPWATCH)
                    timings += [_time(lesson.stem, s) for s in notebook.sliders(every=True)]
    return timings


def _time(lesson: str, slider: Slider) -> Timing:
    slider.output.scroll_into_view_if_needed()
    with contextlib.closing(_settings(slider)) as settings:
        for setting in settings:
            readings = _walk(slider) if slider.usable else []
            if times := tuple(reading for reading in readings if reading is not None):
                return Timing(lesson, slider.label + setting, times, len(readings) - len(times))
    raise RuntimeError(f"In {lesson}, the slider {slider.label!r} never changed the picture.")


def _settings(slider: Slider) -> Generator[str, None, None]:
    """Leave the explorer as it is; then try each menu entry and tick box, and put each back."""
    yield ""
    settle = slider.notebook.settle
    for menu in slider.output.locator("select").all():
        usual = menu.input_value()
        try:
            for entry in menu.locator("option").all_inner_texts()[1:]:
                menu.select_option(label=entry)
                settle()
                yield f" ({entry})"
        finally:
            menu.select_option(usual)
            settle()
    for box in slider.output.locator(".widget-checkbox").all():
        try:
            box.locator("input").click()
            settle()
            yield f" ({box.inner_text().strip()}, switched)"
        finally:
            box.locator("input").click()
            settle()


def _walk(slider: Slider) -> list[float | None]:
    readings = []
    for out, back in [("ArrowRight", "ArrowLeft"), ("ArrowLeft", "ArrowRight")]:
        steps = 0
        while steps < REACH and slider.room(out) > 0:
            readings.append(_press(slider, out))
            steps += 1
        readings += [_press(slider, back) for _ in range(steps)]
    return readings


def _press(slider: Slider, key: str) -> float | None:
    slider.handle.press(key)
    return slider.image.evaluate(_READING)


def table(timings: Sequence[Timing]) -> str:
    """The timings as a Markdown table, with a last row for all the presses together."""
    times = tuple(time for timing in timings for time in timing.milliseconds)
    total = Timing("all", "all", times, sum(timing.unchanged for timing in timings))
    rows = [
        f"| {t.lesson} | {t.slider} | {len(t.milliseconds)} | {t.unchanged} "
        f"| {t.median:.0f} | {t.maximum:.0f} |"
        for t in [*timings, total]
    ]
    head = "| lesson | slider | new pictures | same picture | median, ms | worst, ms |"
    return "\n".join([head, "|---|---|--:|--:|--:|--:|", *rows])


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Time every slider in Chromium.")
    parser.add_argument("lessons", metavar="LESSON", nargs="*", help="default: every lesson")
    lessons = []
    for name in parser.parse_args(argv).lessons:
        found = [path for path in sorted(LESSONS.glob("*.ipynb")) if path.name.startswith(name)]
        if not found and not Path(name).is_file():
            parser.error(f"{name} is neither a file nor the start of a lesson's name")
        lessons += found or [Path(name)]
    print(table(measure(lessons)))


if __name__ == "__main__":
    main()
