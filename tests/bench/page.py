"""Times the frames of an exported page in headless Chromium, which draws without a GPU.

    /usr/bin/python3 tests/bench/page.py plan.html
"""

import argparse
import statistics
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
from browser import start_browser  # noqa: E402

# Runs an action `count` times. Gives the milliseconds that `frames` frames took after each.
TIMER = """
const [count, frames, done] = arguments;
const frame = () => new Promise(requestAnimationFrame);
const slide = (value) => {
  byId('slider').value = value;
  byId('slider').dispatchEvent(new Event('input'));
};
const mouse = (type, x) => byId('map').dispatchEvent(
    new MouseEvent(type, {bubbles: true, clientX: x, clientY: 400, buttons: 1}));
(async () => {
  const times = [];
  for (let i = 0; i < 10; i++) await frame();
  for (let i = 0; i < count; i++) {
    const start = performance.now();
    ACTION;
    for (let k = 0; k < frames; k++) await frame();
    times.push(performance.now() - start);
  }
  done(times);
})();
"""
# A canvas may be painted a frame or two after it is drawn on.
UNTIL_PAINTED = 3
ACTIONS = [
    ("Playing", 300, 1, "if (i === 0) { slide(300); byId('play').click(); }"),
    ("Dragging the map", 100, 1, "mouse(i === 0 ? 'mousedown' : i < count - 1 ? 'mousemove' : "
                                 "'mouseup', 400 + 60 * Math.sin(i / 8))"),
    ("Dragging the slider back", 40, 1, "slide(1000 - 20 * i)"),
    ("Drawing the view afresh", 10, UNTIL_PAINTED, "inputs('#colouring input')[i % 2].click()"),
]
# These leave the view changed, so they come last.
LOOK_UPS = [
    ("Typing a letter of a street", 8, UNTIL_PAINTED,
     "byId('street').value = 'aeioulnr'[i]; byId('street').dispatchEvent(new Event('input'))"),
    ("Picking a tour", 10, UNTIL_PAINTED,
     "byId('sheet').selectedIndex = 1 + Math.floor(i / count * (byId('sheet').length - 1)); "
     "byId('sheet').dispatchEvent(new Event('change'))"),
    ("Stepping through it", 20, UNTIL_PAINTED, "byId('next').click()"),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", type=Path)
    page = parser.parse_args().page.resolve()
    print(f"{page.stat().st_size / 1e6:.1f} MB\n")
    print("| Action | Zoom | Median, ms | 95th percentile, ms |\n| --- | --- | --- | --- |")
    with start_browser() as browser:
        browser.set_script_timeout(300)

        def run(count: int, frames: int, action: str) -> list[float]:
            return browser.execute_async_script(TIMER.replace("ACTION", action), count, frames)

        def report(name: str, zoom: str, times: list[float]) -> None:
            print(f"| {name} | {zoom} | {statistics.median(times):.0f} | "
                  f"{statistics.quantiles(times, n=20, method='inclusive')[-1]:.0f} |")

        for zoom in (0, 3):
            browser.get(page.as_uri())
            opened = browser.execute_async_script(
                "requestAnimationFrame(() => requestAnimationFrame(() => "
                "arguments[0](performance.now())))")
            if zoom == 0:
                print(f"| Opening | | {opened:.0f} | |")
            run(zoom, 40, "document.querySelector('.leaflet-control-zoom-in').click()")
            for name, count, frames, action in ACTIONS:
                report(name, f"×{2 ** zoom}", run(count, frames, action))
                run(1, 10, "slide(1000)")
        for name, count, frames, action in LOOK_UPS:
            report(name, "", run(count, frames, action))


if __name__ == "__main__":
    main()
