"""Key press to new picture, in Chromium, for every slider of every lesson.

    python -m benchmarks.browser [LESSON ...]

A LESSON is a path, or the start of a name, such as 03. Each slider is walked with the arrow keys
up to its top, down to its bottom and back, at most 30 steps from where it starts. The clock is the
browser's. It runs from the key's event to the first animation frame after the new image has loaded.
"""

import argparse
import shutil
import statistics
import tempfile
from collections.abc import Sequence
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

# True as soon as there is a reading. Waiting inside the page keeps the cores free meanwhile.
_READING = """() => new Promise(done => {
  const start = performance.now();
  const look = () => window.stopwatch.elapsed !== null || performance.now() - start > 600
    ? done(window.stopwatch.elapsed !== null) : setTimeout(look, 20);
  look();
})"""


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
                shutil.copy(lesson, folder)
                with server.open(browser, lesson.name) as notebook:
                    notebook.run_all()
                    if faults := notebook.faults():
                        raise RuntimeError(f"{lesson.name} does not run cleanly: {faults}")
                    notebook.page.evaluate(_STOPWATCH)
                    timings += [_walk(lesson.stem, slider) for slider in notebook.sliders()]
    return timings


def _walk(lesson: str, slider: Slider) -> Timing:
    slider.output.scroll_into_view_if_needed()
    readings = []
    for out, back in [("ArrowRight", "ArrowLeft"), ("ArrowLeft", "ArrowRight")]:
        steps = 0
        while steps < REACH and slider.room(out) > 0:
            readings.append(_press(slider, out))
            steps += 1
        readings += [_press(slider, back) for _ in range(steps)]
    times = tuple(reading for reading in readings if reading is not None)
    if not times:
        raise RuntimeError(f"In {lesson}, the slider {slider.label!r} never changed the picture.")
    return Timing(lesson, slider.label, times, len(readings) - len(times))


def _press(slider: Slider, key: str) -> float | None:
    page = slider.notebook.page
    slider.handle.press(key)
    if page.evaluate(_READING):
        slider.notebook.evaluate("0")
    else:
        slider.notebook.settle()  # slow, or no new picture is coming
    return page.evaluate("window.stopwatch.elapsed")


def table(timings: Sequence[Timing]) -> str:
    """The timings as a Markdown table, with a last row for all the presses together."""
    times = tuple(time for timing in timings for time in timing.milliseconds)
    total = Timing("all", "all", times, sum(timing.unchanged for timing in timings))
    rows = [
        f"| {t.lesson} | {t.slider} | {len(t.milliseconds)} | {t.unchanged} "
        f"| {t.median:.0f} | {t.maximum:.0f} |"
        for t in [*timings, total]
    ]
    head = "| lesson | slider | new pictures | same picture | median, ms | maximum, ms |"
    return "\n".join([head, "|---|---|--:|--:|--:|--:|", *rows])


def main() -> None:
    parser = argparse.ArgumentParser(description="Time every slider in Chromium.")
    parser.add_argument("lessons", metavar="LESSON", nargs="*", help="default: every lesson")
    lessons = []
    for name in parser.parse_args().lessons:
        found = [path for path in sorted(LESSONS.glob("*.ipynb")) if path.name.startswith(name)]
        if not found and not Path(name).is_file():
            parser.error(f"{name} is neither a file nor the start of a lesson's name")
        lessons += found or [Path(name)]
    print(table(measure(lessons)))


if __name__ == "__main__":
    main()
