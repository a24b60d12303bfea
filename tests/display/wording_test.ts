import assert from "node:assert/strict";
import * as fc from "fast-check";
import { askedSide, conditionText } from "../../lib/display/condition.ts";
import {
  compactText,
  endTexts,
  numberText,
  percentText,
} from "../../lib/display/rounding.ts";
import { fitted, pixelWidth, wrapped } from "../../lib/display/text_width.ts";
import { thresholdText } from "../../lib/display/thresholds.ts";
import type { Feature } from "../../lib/tree/description.ts";
import { atMost, oneOf } from "./trees.ts";

function numbers(
  thresholds: number[],
  more = {},
  kind: Feature["kind"] = "number",
): Feature {
  return {
    name: "x",
    kind,
    edges: { thresholds, min: -1e18, max: 1e18, whole: false, ...more },
  };
}

/** A feature with one threshold, midway between two training values. */
function between(
  below: number,
  above: number,
  more = {},
  kind?: Feature["kind"],
) {
  const threshold = (below + above) / 2;
  const gaps = new Map([[threshold, [below, above]]]);
  return numbers([threshold], { gaps, ...more }, kind);
}

Deno.test("numbers are rounded, but years and whole parts are kept", () => {
  assert.deepEqual(
    [0.123456, 1978, 123456.7, -12345, 9999.99, 0.00001234, 2e21, -0, -Infinity]
      .map((x) => numberText(x)),
    [
      "0.1235",
      "1978",
      "123,457",
      "-12,345",
      "10,000",
      "1.234e-5",
      "2e21",
      "0",
      "-∞",
    ],
  );
});

Deno.test("small shares are told apart; only all is 100% and only none is 0%", () => {
  const shares = [
    1,
    0.9999999,
    0.999,
    0.986,
    0.95,
    0.404,
    0.014,
    0.00123,
    1e-7,
    0,
  ];
  assert.equal(
    shares.map(percentText).join(" "),
    "100% >99.999% 99.9% 98.6% 95% 40% 1.4% 0.12% <0.001% 0%",
  );
});

const NOON = Date.UTC(2021, 2, 4, 12), HOUR = 3_600_000;
Deno.test("large amounts are cut short", () => {
  assert.deepEqual(
    [1978, 9_999_999, 12_345_678, -2.5e9, 999_960_000, 1e15].map((x) =>
      compactText(x)
    ),
    ["1,978", "9,999,999", "12.3M", "-2.5B", "1,000M", "1e15"],
  );
});

Deno.test("the ends of an axis are as exact as its length calls for", () => {
  const times = numbers([], {}, "timestamp");
  assert.deepEqual(endTexts(numbers([]), 1.23456, 98.7654, false), [
    "1.23",
    "98.8",
  ]);
  assert.deepEqual(endTexts(numbers([]), 40.71231, 40.71269, false), [
    "40.71231",
    "40.71269",
  ]);
  assert.deepEqual(
    endTexts(numbers([], { whole: true }), 1970.5, 1980.5, true),
    ["1971", "1980"],
  );
  assert.deepEqual(endTexts(times, NOON + 7, NOON + HOUR, false), [
    "12:00",
    "13:00",
  ]);
  assert.deepEqual(endTexts(times, NOON, NOON + 99 * HOUR, false), [
    "2021-03-04",
    "2021-03-08",
  ]);
});

const THRESHOLDS: [string, Feature, number, string][] = [
  ["whole numbers", numbers([206.5], { whole: true }), 206.5, "206"],
  ["negative whole numbers", numbers([-2.5], { whole: true }), -2.5, "-3"],
  ["binary noise", numbers([42.349999999999994]), 42.349999999999994, "42.35"],
  ["a midpoint of tenths", numbers([142.35, 900]), 142.35, "142.35"],
  ["unknown neighbours", numbers([0.123456789]), 0.123456789, "0.123456789"],
  ...([
    ["far neighbours", 0.1201, 0.1399, "0.13"],
    ["near neighbours", 40.712341, 40.712358, "40.71235"],
    ["neighbours a step apart", 42.3, 42.4, "42.3"],
    ["32-bit neighbours", Math.fround(0.1), Math.fround(0.2), "0.15"],
    ["a gap between whole numbers", 30, 60, "45"],
    ["a column of mostly zeros", 0, 0.003, "0"],
    ["tiny numbers", -3.1e-13, -2.7e-13, "-3e-13"],
  ] as const).map((
    [name, below, above, text],
  ): [string, Feature, number, string] => [
    name,
    between(below, above),
    (below + above) / 2,
    text,
  ]),
  [
    "a fraction among whole numbers",
    between(6.25, 6.75, { whole: true }),
    6.5,
    "6.5",
  ],
  ["a date", numbers([NOON], {}, "date"), NOON, "2021-03-04"],
  ["a date before 1970", numbers([-HOUR], {}, "date"), -HOUR, "1969-12-31"],
  [
    "hours",
    between(NOON - 7, NOON + 3007, {}, "timestamp"),
    NOON + 1500,
    "2021-03-04 12:00 UTC",
  ],
  [
    "seconds",
    between(NOON + 1001, NOON + 1999, {}, "timestamp"),
    NOON + 1500,
    "2021-03-04 12:00:01.500 UTC",
  ],
];
for (const [name, feature, threshold, expected] of THRESHOLDS) {
  Deno.test(`a threshold is rounded to suit ${name}`, () => {
    assert.equal(thresholdText(feature, threshold), expected);
  });
}

Deno.test("a printed threshold lies between its training neighbours", () => {
  fc.assert(
    fc.property(
      fc.double({ min: -1e20, max: 1e20, noNaN: true }),
      fc.integer({ min: -16, max: 2 }),
      fc.boolean(),
      (below, exponent, whole) => {
        const above = below + Math.abs(below) * 10 ** exponent;
        const threshold = (below + above) / 2;
        fc.pre(threshold < above);
        const text = thresholdText(between(below, above, { whole }), threshold);
        const shown = Number(text.replaceAll(",", ""));
        assert.ok(below <= shown && shown < above, text);
      },
    ),
    { seed: 1, numRuns: 2000 },
  );
});

Deno.test("a rounded threshold keeps a value beside it on its side", () => {
  const near = fc.double({ min: -1e-3, max: 1e-3, noNaN: true });
  fc.assert(
    fc.property(
      fc.double({ min: -1e6, max: 1e6, noNaN: true }),
      near,
      fc.boolean(),
      (threshold, gap, whole) => {
        const value = threshold + gap;
        const shown = Number(
          thresholdText(numbers([threshold], { whole }), threshold, value)
            .replaceAll(",", ""),
        );
        assert.equal(value <= shown, value <= threshold);
      },
    ),
    { seed: 1, numRuns: 500 },
  );
});

const LETTERS: Feature = {
  name: "x",
  kind: "category",
  categories: [..."abcdefgh"],
};
const CONDITIONS = [
  [
    numbers([1.5]),
    atMost(0, 1.5, { sawMissing: true }),
    "x ≤ 1.5",
    "x > 1.5 or is missing",
  ],
  [
    numbers([]),
    atMost(0, Infinity, { sawMissing: true }),
    "x is present",
    "x is missing",
  ],
  [
    numbers([0.5], { min: 0, max: 1, whole: true }),
    atMost(0, 0.5),
    "x is 0",
    "x is 1",
  ],
  [LETTERS, oneOf(0, [1], 3), "x is b", "x is a or c"],
  [LETTERS, oneOf(0, [0, 2, 4], 8), "x is a, c or e", "x is not a, c or e"],
  [
    LETTERS,
    oneOf(0, [0, 1], 2, { sawMissing: true }),
    "x is present",
    "x is missing",
  ],
  [
    LETTERS,
    oneOf(0, [1], 4, { absentCategories: [2] }),
    "x is b",
    "x is a or d",
  ],
  // "x is not a" would be true of h, which goes right.
  [
    LETTERS,
    oneOf(0, [1, 2, 3, 4, 5, 6], 8, { absentCategories: [7] }),
    "x is b, c, d, e, f or g",
    "x is a",
  ],
  [
    LETTERS,
    oneOf(0, [0], 8, { absentCategories: [7] }),
    "x is a",
    "x is not a",
  ],
  [
    LETTERS,
    oneOf(0, [0, 1], 3, { absentCategories: [2], sawMissing: true }),
    "x is a or b",
    "x is missing",
  ],
  [{ name: "", kind: "category" }, oneOf(0, [1], 2), '"" is 1', '"" is 0'],
] as const;
for (const [feature, split, left, right] of CONDITIONS) {
  Deno.test(`a split is worded "${left}" and "${right}" (${split.kind})`, () => {
    assert.equal(conditionText([{ feature, split, side: "left" }]), left);
    assert.equal(conditionText([{ feature, split, side: "right" }]), right);
  });
}

Deno.test("what is said of a category that a node never saw is true of it", () => {
  const split = oneOf(0, [0, 1, 2], 5, { absentCategories: [4] });
  assert.equal(askedSide(LETTERS, split), "left");
  assert.equal(
    conditionText([{ feature: LETTERS, split, side: "right" }], {
      rowValue: 4,
    }),
    "x is not a, b or c",
  );
});

Deno.test("a long list of categories ends with how many are left", () => {
  const text = conditionText([{
    feature: LETTERS,
    split: oneOf(0, [0, 1, 2, 3], 8),
    side: "left",
  }], {
    mostNames: 2,
  });
  assert.equal(text, "x is a, b or 2 others");
});

Deno.test("long text loses its middle, and breaks between words", () => {
  assert.match(
    fitted("customer_lifetime_value_2024", { size: 10 }, 80),
    /^custom.*….*2024$/,
  );
  assert.deepEqual(wrapped("flipper_length in mm", { size: 10 }, 58, 3), [
    "flipper_",
    "length in mm",
  ]);
});

Deno.test("wrapped text never passes its width or its lines", () => {
  const font = { size: 13, bold: true };
  fc.assert(
    fc.property(
      fc.string({ unit: "grapheme", size: "medium" }),
      fc.integer({ min: 40, max: 300 }),
      (text, width) => {
        const lines = wrapped(text, font, width, 3);
        assert.ok(lines.length <= 3);
        for (const line of lines) {
          assert.ok(
            pixelWidth(line, font) <= width + 1e-9 && line.isWellFormed(),
            line,
          );
        }
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});
