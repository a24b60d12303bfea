import assert from "node:assert/strict";
import { range, sum } from "../../lib/common/arrays.ts";
import {
  classColor,
  DARK,
  inkOn,
  LIGHT,
  sequentialColor,
} from "../../lib/display/theme.ts";

// Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
const VISIONS = {
  "full colour vision": [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
  protanopia: [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [
    -0.004,
    -0.048,
    1.052,
  ]],
  deuteranopia: [[0.367, 0.861, -0.228], [0.28, 0.673, 0.047], [
    -0.012,
    0.043,
    0.969,
  ]],
  tritanopia: [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [
    0.005,
    0.691,
    0.304,
  ]],
};
// Ottosson's Oklab (2020).
const TO_CONES = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [
  0.0883,
  0.2817,
  0.63,
]];
const TO_OKLAB = [[0.2105, 0.7936, -0.0041], [1.978, -2.4286, 0.4506], [
  0.0259,
  0.7828,
  -0.8087,
]];
const OKABE_ITO = [
  "#e69f00",
  "#56b4e9",
  "#009e73",
  "#f0e442",
  "#0072b2",
  "#d55e00",
  "#cc79a7",
];

const times = (matrix: number[][], vector: number[]) =>
  matrix.map((row) => sum(row.map((value, i) => value * vector[i])));

function linear(color: string) {
  const hex = color.length === 4 ? color.slice(1).repeat(2) : color.slice(1);
  return [...Uint8Array.fromHex(hex)].map((byte) => byte / 255)
    .map((value) =>
      value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4
    );
}

function seen(color: string, vision: number[][]) {
  const rgb = times(vision, linear(color)).map((value) =>
    Math.min(Math.max(value, 0), 1)
  );
  return times(TO_OKLAB, times(TO_CONES, rgb).map(Math.cbrt));
}

function leastDistance(colors: string[]) {
  return Math.min(
    ...Object.values(VISIONS).flatMap((vision) => {
      const points = colors.map((color) => seen(color, vision));
      return points.flatMap((a, i) =>
        points.slice(0, i).map((b) =>
          Math.hypot(...a.map((value, k) => value - b[k]))
        )
      );
    }),
  );
}

/** As WCAG defines it. */
function contrast(...colors: string[]) {
  const [a, b] = colors.map((color) =>
    times([[0.2126, 0.7152, 0.0722]], linear(color))[0] + 0.05
  );
  return Math.max(a / b, b / a);
}

Deno.test("eight classes stay as far apart for colour-blind readers as Okabe and Ito's seven", () => {
  assert.ok(
    leastDistance(range(8).map(classColor)) >= leastDistance(OKABE_ITO),
  );
});

for (const [name, vision] of Object.entries(VISIONS)) {
  Deno.test(`the sequential scale darkens steadily under ${name}`, () => {
    const lightness = range(11).map((step) =>
      seen(sequentialColor(step / 10), vision)[0]
    );
    assert.deepEqual(lightness, lightness.toSorted((a, b) => b - a));
  });
}

Deno.test("text has the contrast that WCAG asks for, on every background", () => {
  const fills = [
    ...range(20).map(classColor),
    ...range(101).map((step) => sequentialColor(step / 100)),
  ];
  const pairs = [
    ...fills.map((fill) => [inkOn(fill), fill]),
    ...[LIGHT, DARK].flatMap((
      theme,
    ) => [[theme.muted, theme.panel], [theme.muted, theme.background]]),
  ];
  assert.deepEqual(pairs.filter((pair) => contrast(...pair) < 4.5), []);
});
