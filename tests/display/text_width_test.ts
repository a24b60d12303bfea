import assert from "node:assert/strict";
import { fittedApart, pixelWidth } from "../../lib/display/text_width.ts";

const FONT = { size: 12 };
const SIDES = ["north", "south", "east"];

/** Each name is made of the words that its label must keep. */
const CASES: [string, string[][], (...words: string[]) => string][] = [
  [
    "one word in the middle",
    SIDES.map((side) => [side]),
    (side) =>
      `Mean daily rainfall recorded at the ${side} station during the last growing season (mm)`,
  ],
  [
    "two words far apart",
    SIDES.flatMap((side) => [[side, "min"], [side, "max"]]),
    (side, end) =>
      `rainfall_recorded_daily_at_the_${side}_station_by_the_gauge_with_${end}_over_the_last_growing_season`,
  ],
  [
    "a digit, with no spaces",
    [["1"], ["2"], ["12"]],
    (digit) => `${"x".repeat(60)}${digit}${"y".repeat(60)}`,
  ],
  [
    "one character of Japanese",
    [["北"], ["南"]],
    (side) => `${"観測".repeat(15)}${side}${"雨量".repeat(15)}`,
  ],
];
for (const [name, words, nameOf] of CASES) {
  Deno.test(`fittedApart() keeps what differs: ${name}`, () => {
    const labels = fittedApart(words.map((own) => nameOf(...own)), FONT, 170);
    assert.equal(new Set(labels).size, words.length, labels.join("\n"));
    labels.forEach((label, i) => {
      assert.ok(pixelWidth(label, FONT) <= 170, label);
      for (const word of words[i]) assert.ok(label.includes(word), label);
    });
  });
}

Deno.test("fittedApart() leaves short and repeated names as they are", () => {
  assert.deepEqual(fittedApart(["a", "b", "a"], FONT, 170), ["a", "b", "a"]);
});
