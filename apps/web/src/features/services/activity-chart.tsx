import type { Series } from "@logtiller/shared/protocol/activity";

const HEIGHT = 24;
const BAR = { step: 5, width: 4 };
/** One error among thousands of events must still be seen. */
const LEAST_HEIGHT = 2;

/** From the bottom up. */
const LAYERS = ["fill-level-error", "fill-warning-solid", "fill-faint/35"];

/** A bar for each bucket, scaled to the service's own busiest. Three paths keep a page of hundreds of these light. */
export function ActivityChart({ events, warnings, errors }: Series) {
  const tallest = Math.max(1, ...events);
  const paths = LAYERS.map(() => "");
  for (const [index, all] of events.entries()) {
    const [failed = 0, warned = 0] = [errors[index], warnings[index]];
    let top = HEIGHT;
    for (const [layer, count] of [failed, warned, all - failed - warned].entries()) {
      if (count <= 0) continue;
      const height = Math.min(top, Math.max(LEAST_HEIGHT, Math.round((HEIGHT * count) / tallest)));
      paths[layer] += `M${index * BAR.step} ${top}v${-height}h${BAR.width}v${height}z`;
      top -= height;
    }
  }
  return (
    <svg
      aria-hidden
      viewBox={`0 0 ${events.length * BAR.step - 1} ${HEIGHT}`}
      preserveAspectRatio="none"
      className="block h-6 w-full border-b md:w-45"
    >
      {LAYERS.map((look, layer) => (
        <path key={look} d={paths[layer]} className={look} />
      ))}
    </svg>
  );
}
