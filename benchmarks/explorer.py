"""How long the four explorers take to answer a slider, in a notebook and on the page.

    python benchmarks/explorer.py [BUILT_BOOK]

BUILT_BOOK is the folder of the pages, _build/html unless it is given. Each slider in view goes from
end to end in eleven stops, starting from the first case. The result is a table in Markdown.
"""

import runpy
import sys
import time
from pathlib import Path
from unittest import mock

import numpy as np

import dengue_lib as dl
from dengue_lib.book.browser import open_browser
from dengue_lib.explorer.controls import POSITIONS
from dengue_lib.explorer.plan import make_plan
from dengue_lib.explorer.widget import LiveExplorer

ROOT = Path(__file__).resolve().parents[1]
STOPS = list(range(0, POSITIONS + 1, POSITIONS // 10))

# From the slider's change until Bokeh's last paint, waits for a frame included.
# A view's `ready` promise would not do: Bokeh's throttle now and then leaves it pending for ever.
ON_PAGE = """async (root, stops) => {
  const { inputs, charts } = root.explorer;
  const after = (delay) => new Promise((resolve) => setTimeout(resolve, delay));
  let painted = 0;
  for (const { view } of charts) view.repainted.connect(() => (painted = performance.now()));
  const times = [];
  for (const { slider } of inputs) {
    await after(200);
    for (const stop of stops) {
      if (slider.value === stop) continue;
      const start = performance.now();
      slider.value = stop;
      await after(0);
      await after(200);
      if (painted > start) times.push(painted - start); // Unchanged plots are not painted again.
    }
    root.querySelector("button").click();
  }
  return times;
}"""


def in_notebook(script: Path) -> list[float]:
    """Milliseconds from a slider's change until the kernel holds the new picture and table."""
    with mock.patch.object(dl, "explore") as explore, mock.patch.object(dl, "say"):
        runpy.run_path(str(script))
    plan = make_plan(*explore.call_args.args, **explore.call_args.kwargs)
    live, times = LiveExplorer(plan), []
    for control in plan.controls:
        _, slider, _ = live.inputs[control.key]
        for stop in STOPS:
            if slider.value != stop:
                start = time.perf_counter()
                slider.value = stop
                times.append(1000 * (time.perf_counter() - start))
        live.reset.click()
    return times


def on_page(path: Path) -> list[float]:
    """The same in Chromium."""
    with open_browser() as browser:
        page = browser.new_page(viewport={"width": 1400, "height": 1100})
        page.goto(path.as_uri() + "#explorer")
        return page.wait_for_selector(".explorer-live").evaluate(ON_PAGE, STOPS)


def main() -> None:
    book = Path(sys.argv[1] if len(sys.argv) > 1 else ROOT / "_build" / "html").resolve()
    scripts = sorted(ROOT.glob("notebooks/*/07_explore.py"))
    pages = [book / script.relative_to(ROOT).with_suffix(".html") for script in scripts]
    if missing := [page for page in pages if not page.exists()]:
        sys.exit(f"{missing[0]} is missing: run `dengue build` first")
    print("| explorer | notebook, median | slowest | page, median | slowest |")
    print("|---|--:|--:|--:|--:|")
    for script, page in zip(scripts, pages, strict=True):
        runs = (in_notebook(script), on_page(page))
        cells = [f"{summary(times):.0f} ms" for times in runs for summary in (np.median, max)]
        print(f"| {script.parent.name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
