import assert from "node:assert/strict";
import { range } from "../../lib/common/arrays.ts";
import { modelFigure } from "../../lib/display/tree/figure.ts";
import { TreeView } from "../../lib/display/tree/view.ts";
import type { Feature, ModelDescription } from "../../lib/tree/description.ts";
import { additiveEnsemble, sparkEnsemble } from "../../lib/tree/ensemble.ts";
import type { TreeNode } from "../../lib/tree/node.ts";
import { bundleOf } from "./kernel.ts";
import { amounts, atMost, described, fork, leaf, oneOf } from "./trees.ts";

const AGE: Feature = {
  name: "age",
  kind: "number",
  edges: { thresholds: [20.5, 30.5], min: 10, max: 60, whole: true },
};
const CITY: Feature = {
  name: "city",
  kind: "category",
  categories: ["Oslo", "Lima", "Pune"],
};

const ROOT = fork(
  atMost(0, 30.5, { missing: "left", sawMissing: true }),
  leaf(57, 3),
  fork(oneOf(1, [0, 1], 3), leaf(0, 30), leaf(6, 4), {
    histogram: [0, 20, 0, 10, 6, 4, 0, 0],
  }),
  { histogram: [40, 0, 12, 3, 6, 34, 5, 0] },
);
const MODEL = described(ROOT, [AGE, CITY], ["stay", "leave"]);

async function textsOf(...figure: Parameters<typeof modelFigure>) {
  const svg = await modelFigure(...figure).toSvg();
  return [...svg.matchAll(/<text[^>]*>(.*?)<\/text>/g)].map((match) =>
    match[1]
  );
}

function assertHas(texts: string[], wanted: string[]) {
  assert.deepEqual(
    wanted.filter((text) => !texts.includes(text)),
    [],
    texts.join(" | "),
  );
}

function withEnsemble(model: ModelDescription, changes: object) {
  return {
    ...model,
    ensemble: sparkEnsemble({ ...model.ensemble, ...changes }),
  };
}

function balanced(numLeaves: number, at = 0): TreeNode {
  if (numLeaves === 1) return leaf(1 + at % 7, 1 + at % 3);
  const half = numLeaves >> 1;
  return fork(
    atMost(0, at + half),
    balanced(half, at),
    balanced(numLeaves - half, at + half),
  );
}

Deno.test("a tree prints as an indented list of conditions", () => {
  assert.equal(
    Deno.inspect(modelFigure(MODEL)),
    [
      "Decision tree for y",
      "100 rows · 3 leaves · depth 2",
      "all rows (100 rows)",
      "├─ age ≤ 30 or is missing → stay 95% (60 rows)",
      "└─ age > 30 (40 rows)",
      "   ├─ city is Pune → stay 60% (10 rows)",
      "   └─ city is Oslo or Lima → leave 100% (30 rows)",
    ].join("\n"),
  );
});

Deno.test("the picture asks in names, labels every edge and shows each leaf", async () => {
  const texts = await textsOf(MODEL);
  assertHas(texts, [
    "age ≤ 30?",
    "city is Pune?",
    "95% of 60 rows",
    "Oslo",
    "10",
    "60",
    "n/a",
  ]);
  assert.deepEqual(texts.filter((text) => /^(yes|no)\b/.test(text)), [
    "yes or missing",
    "no",
    "yes",
    "no",
  ]);
});

Deno.test("tooltips hold the exact numbers, in the SVG and over the image", async () => {
  const figure = modelFigure(MODEL);
  for (const markup of [await figure.toSvg(), await figure.toHtmlFragment()]) {
    assert.match(
      markup,
      /age ≤ 30\.5\?\nMissing values count as &quot;yes&quot;/,
    );
    assert.match(markup, /stay: 63 \(63%\)\nleave: 37 \(37%\)\ngini 0\.4662,/);
  }
});

Deno.test("ribbons are as wide as their rows, class by class", async () => {
  const svg = await modelFigure(MODEL).toSvg();
  const widths = [
    ...svg.matchAll(/<path d="M[^"]*A[^>]*stroke-width="([\d.]+)"/g),
  ].map((match) => +match[1]);
  const rows = widths.map((width) => Math.round(width * 57 / widths[0]));
  assert.deepEqual(rows, [57, 3, 6, 34, 6, 4, 30]);
});

Deno.test("bars are as tall as their rows, class by class", async () => {
  const svg = await modelFigure(MODEL, { maxDepth: 1 }).toSvg();
  const card = svg.split('class="card"')[1];
  const areas = [
    ...card.matchAll(/<path d="([^"]*)"[^>]*stroke-width="([\d.]+)"/g),
  ]
    .flatMap(([, path, width]) =>
      [...path.matchAll(/v-([\d.]+)/g)].map(([, height]) =>
        (+width + 1) * +height
      )
    );
  // The three bins of each class, then the missing values.
  assert.deepEqual(areas.map((area) => Math.round(area * 40 / areas[0])), [
    40,
    12,
    6,
    3,
    34,
    5,
  ]);
});

Deno.test("a question leaves out the categories that went another way", async () => {
  const inner = fork(oneOf(0, [0, 1], 3), leaf(5, 0), leaf(0, 5));
  const model = described(fork(oneOf(0, [0], 3), leaf(9, 0), inner), [CITY], [
    "a",
    "b",
  ]);
  assertHas(await textsOf(model), ["city is Oslo?", "city is Lima?"]);
});

Deno.test("class thresholds change what a leaf predicts", () => {
  const text = String(modelFigure({ ...MODEL, thresholds: [0.8, 0.2] }));
  assert.match(text, /Pune → leave 40%/);
  assert.match(text, /missing → stay 95%/);
});

const STUMP = fork(
  atMost(0, 30.5),
  amounts(1, 3),
  amounts(10, 10, 10, 10, 10, 10),
  { impurity: "variance" },
);

Deno.test("a regression leaf shows its mean, spread and share of the rows", async () => {
  assertHas(await textsOf(described(STUMP, [AGE])), [
    "mean y",
    "2",
    "± 1",
    "2 rows · 25%",
    "± 0",
  ]);
});

Deno.test("a boosted tree shows what it adds, times its weight", async () => {
  const boosted = {
    kind: "boosted",
    numClasses: 2,
    trees: [STUMP, STUMP],
    weights: [1, 0.1],
  };
  const model = {
    ...withEnsemble(described(STUMP, [AGE]), boosted),
    classes: ["stay", "leave"],
  };
  assertHas(await textsOf(model, { tree: 1 }), [
    "added to the score for y = leave",
    "+0.2",
    "+1",
  ]);
});

const LINKS = [
  [{ name: "log" }, [], [2.5], "added to the log of y", "2.5"],
  [
    { name: "logit", slope: 1 },
    ["a", "b"],
    [-3],
    "added to the score for y = b",
    "-3",
  ],
  [
    { name: "softmax" },
    ["a", "b", "c"],
    [1, 2, 3],
    "added to the score for y = c",
    "3",
  ],
] as const;
for (const [link, classes, baseScores, legend, start] of LINKS) {
  Deno.test(`a tree under the ${link.name} link says what it adds to, and from where`, async () => {
    const model = described(STUMP, [AGE]);
    const grown = {
      ...model.ensemble,
      trees: [STUMP, STUMP, STUMP],
      weights: [1, 1, 0.5],
    };
    const ensemble = additiveEnsemble(grown, { link, baseScores });
    assertHas(await textsOf({ ...model, classes, ensemble }, { tree: 2 }), [
      "Gradient-boosted trees for y",
      `Tree 2 of 3 · ${
        link.name === "softmax" ? "scores c · " : ""
      }8 rows · 2 leaves · depth 1 · the sum starts at ${start}`,
      legend,
      "+5",
    ]);
  });
}

const SCALES = [
  [1e12, 1, "1,000,000,000,002 ± 1", "1,000,000,000,010 ± 0"],
  [0, 1e-13, "2e-13 ± 1e-13", "1e-12 ± 0"],
] as const;
for (const [origin, unit, left, right] of SCALES) {
  Deno.test(`leaves are told apart, with their spread, at ${origin} + ${unit} y`, () => {
    const leafOf = (variance: number, ...ys: number[]) => ({
      ...amounts(...ys.map((y) => origin + unit * y)),
      impurity: variance * unit ** 2,
    });
    const root = fork(atMost(0, 30.5), leafOf(1, 1, 3), leafOf(0, 10, 10), {
      impurity: "variance",
    });
    const text = String(modelFigure(described(root, [AGE])));
    assert.ok(
      text.includes(`→ ${left} (`) && text.includes(`→ ${right} (`),
      text,
    );
  });
}

Deno.test("a spread that rounding has lost is not shown", () => {
  const root = { ...amounts(1e12 + 1, 1e12 + 3), impurity: -1 };
  assert.match(String(modelFigure(described(root, []))), /→ [^±]*$/);
});

Deno.test("notices show as text in every form of the picture", async () => {
  const notice = `column "<b>" is left out; ${"fix it ".repeat(20)}now`;
  const figure = modelFigure({ ...MODEL, notices: [notice] });
  const escaped = notice.replace('"<b>"', "&quot;&lt;b&gt;&quot;");
  assert.ok(String(figure).endsWith(`Notice: ${notice}`));
  assert.ok((await figure.toHtmlFragment()).includes(`>Notice: ${escaped}<`));
  const lines = await textsOf({ ...MODEL, notices: [notice] });
  assert.ok(lines.join(" ").includes(escaped));
});

Deno.test("an ensemble has a summary unless a tree is picked", async () => {
  const forest = withEnsemble(MODEL, {
    kind: "forest",
    trees: [ROOT, ROOT.rightChild],
    weights: [1, 1],
  });
  assertHas(await textsOf(forest), [
    "2 trees · 5 leaves · depth 1 to 2 · 2 of 2 features used",
    "Feature importance",
    "age ≤ 30?",
  ]);
  const second = await textsOf(forest, { tree: 1 });
  assertHas(second, ["Tree 1 of 2 · 40 rows · 2 leaves · depth 1"]);
  assert.ok(!second.includes("Feature importance"));
});

Deno.test("maxDepth folds the levels below it, and adds an outline", async () => {
  assertHas(await textsOf(MODEL, { maxDepth: 1 }), [
    "+1 split · #2",
    "85% of 40 rows",
  ]);
  assert.match(
    await modelFigure(MODEL, { maxDepth: 1 }).toHtmlFragment(),
    /<details>.*city is Pune/s,
  );
  assert.doesNotMatch(await modelFigure(MODEL).toHtmlFragment(), /<details/);
});

Deno.test("root starts at a node and says how rows get there", async () => {
  const texts = await textsOf(MODEL, { root: 2 });
  assertHas(texts, ["Where age &gt; 30", "city is Pune?"]);
  assert.ok(!texts.includes("age ≤ 30?"));
});

Deno.test("highlight marks a row's path with its values", async () => {
  const of = (...row: number[]) => (feature: number) => row[feature];
  assertHas(await textsOf(MODEL, { highlight: of(41, 1) }), [
    "no: 41",
    "no: Lima",
  ]);
  assertHas(await textsOf(MODEL, { highlight: of(41, NaN) }), ["yes: missing"]);
  assertHas(await textsOf(MODEL, { highlight: of(30.2, 0) }), [
    "age ≤ 30.5?",
    "yes: 30.2",
  ]);
  assertHas(await textsOf(MODEL, { highlight: of(5, 0), root: 2 }), [
    "The highlighted row does not reach this node.",
  ]);
});

Deno.test("weighted rows are said to be so", async () => {
  const model = described({ ...leaf(1.5, 6), count: 4 }, [], ["a", "b"]);
  assertHas(await textsOf(model), [
    "4 rows · 1 leaf · depth 0 · shares and widths are by weight",
    "80% · 4 rows",
  ]);
});

Deno.test("a model that knows nothing of its rows draws no made-up number", async () => {
  const bare = { stats: [0, 0], count: -1, impurity: -1 };
  const root = {
    ...ROOT,
    ...bare,
    histogram: undefined,
    leftChild: { ...bare, prediction: 0 },
    rightChild: { ...bare, prediction: 1 },
  };
  const svg = await modelFigure(
    described(root, [{ name: "x", kind: "number" }], ["a", "b"]),
  ).toSvg();
  assert.match(svg, />x ≤ 30\.5\?<.*Predicts a.*Predicts b/s);
  assert.doesNotMatch(svg, /NaN|undefined|Infinity|rows|gini|%/);
});

Deno.test("a tree of 10,001 nodes fits a notebook's width and 500 KB", async () => {
  const model = described(balanced(5001), [{
    name: "長".repeat(200),
    kind: "number",
  }], ["a", "b"]);
  const bundle = await bundleOf(modelFigure(model));
  assert.deepEqual(Object.keys(bundle), [
    "text/html",
    "image/svg+xml",
    "text/plain",
  ]);
  assert.ok(new TextEncoder().encode(JSON.stringify(bundle)).length < 500_000);
  assert.ok(+bundle["image/svg+xml"].match(/width="(\d+)"/)![1] < 1100);
  assert.match(
    bundle["text/html"],
    /Outline of the first [\d,]+ of 5,000 splits/,
  );
});

Deno.test("the splits that are drawn and those that are folded add up", async () => {
  for (const numLeaves of range(6).map((i) => 10 + 37 * i)) {
    const texts = await textsOf(
      described(balanced(numLeaves), [{ name: "x", kind: "number" }], [
        "a",
        "b",
      ]),
    );
    const counts = texts.map((text) =>
      text.endsWith("?") ? 1 : +(text.match(/^\+(\d+) split/)?.[1] ?? 0)
    );
    assert.equal(counts.reduce((a, b) => a + b), numLeaves - 1);
  }
});

const REFUSALS = [
  [{ maxdepth: 2 }, 'there is no option "maxdepth"; did you mean "maxDepth"?'],
  [
    { maxDepth: -1 },
    "maxDepth is -1; it must be a whole number from 0, or Infinity for all levels",
  ],
  [{ tree: 1 }, "tree is 1; it must be 0, as the model has 1 tree"],
  [
    { root: "2" },
    'root is "2"; it must be a whole number from 0 to 4, as the tree has 5 nodes',
  ],
  [
    { orientation: "horisontal" },
    'orientation is "horisontal"; it must be one of "vertical", "horizontal"',
  ],
  [{ highlight: 3 }, "highlight is 3; it must be one row"],
] as const;
for (const [options, message] of REFUSALS) {
  Deno.test(`a tree figure refuses ${JSON.stringify(options)}`, () => {
    assert.throws(() => modelFigure(MODEL, options as never), {
      name: "DendroError",
      message: `Cannot draw the tree: ${message}`,
    });
  });
}

Deno.test("a class that reads like an answer is shown with its column", async () => {
  assertHas(await textsOf({ ...MODEL, classes: ["no", "yes"] }), [
    "y: no",
    "y: yes",
  ]);
});

Deno.test("an axis says where its long tail is drawn short", async () => {
  const edges = { thresholds: [20.5, 30.5], min: 10, max: 9000, whole: true };
  assertHas(await textsOf({ ...MODEL, features: [{ ...AGE, edges }, CITY] }), [
    "10",
    "41+",
  ]);
});

Deno.test("an axis marks its cut and round numbers, and a histogram its rows", async () => {
  const thresholds = range(19).map((i) => 5 * i + 5);
  const edges = { thresholds, min: 0, max: 100, whole: false };
  const histogram = [
    ...range(20).flatMap((i) => i < 9 ? [23, 0] : [0, 7]),
    0,
    0,
  ];
  const root = fork(atMost(0, 45), leaf(207, 0), leaf(0, 77), { histogram });
  const svg = await modelFigure(
    described(root, [{ ...AGE, edges }], ["a", "b"]),
  ).toSvg();
  const placeOf = (text: string) =>
    +new RegExp(`<text x="([\\d.]+)"[^>]*"middle"[^>]*>${text}<`).exec(svg)![1];
  const [low, cut, high] = ["20", "45", "80"].map(placeOf);
  assert.ok(Math.abs((cut - low) / (high - low) - 25 / 60) < 0.01);
  // The tallest bars, of 23 rows, are 48 pixels high.
  const y = +/<text [^>]*y="([\d.]+)"[^>]*"end"[^>]*>20</.exec(svg)![1] - 3.5;
  assert.ok(Math.abs(48 - y - 48 * 20 / 23) < 0.01);
});

function treeOfMeans(means: number[]): TreeNode {
  if (means.length === 1) return amounts(...Array(20).fill(means[0]));
  const half = means.length >> 1;
  return fork(
    atMost(0, means[half]),
    treeOfMeans(means.slice(0, half)),
    treeOfMeans(means.slice(half)),
    {
      impurity: "variance",
    },
  );
}

Deno.test("the leaves of a skewed target share out all the colours", async () => {
  const positionsOf = (means: number[]) => {
    const { values } = new TreeView(described(treeOfMeans(means), [AGE]), {});
    return means.map(values.position);
  };
  const skewed = [1, 2, 3, 4, 5, 6, 7, 5000];
  assert.deepEqual(
    positionsOf(skewed).slice(0, 6),
    [0, 2, 3, 4, 5, 6].map((i) => i / 8),
  );
  assertHas(
    await textsOf(described(treeOfMeans(skewed), [AGE]), { maxDepth: 0 }),
    ["1", "2", "4", "6", "5,000"],
  );
  assert.deepEqual(positionsOf(range(9)), range(9).map((i) => i / 8));
});

Deno.test("a forest says how its trees use each feature, and how they vote on a row", async () => {
  const forest = withEnsemble(MODEL, {
    kind: "forest",
    trees: [ROOT, ROOT, ROOT.leftChild],
    weights: [1, 1, 1],
  });
  const texts = await textsOf(forest, {
    highlight: (feature) => [41, 1][feature],
  });
  const under = (head: string) =>
    texts.slice(texts.indexOf(head) + 1).slice(0, 2);
  assert.deepEqual(
    ["In trees", "At the root", "Split that gains most"].map(under),
    [
      ["2", "2"],
      ["2", "0"],
      ["age ≤ 30 or is missing", "city is Pune"],
    ],
  );
  assertHas(texts, ["For this row, the 3 trees predict leave (2), stay (1)"]);
});

Deno.test("maxDepth: Infinity shows all of a wide tree within a page, and has every card", async () => {
  const model = described(balanced(100), [{ name: "x", kind: "number" }], [
    "a",
    "b",
  ]);
  const figure = modelFigure(model, { maxDepth: Infinity });
  const [sketch, cards] = [
    ...(await figure.toHtmlFragment()).matchAll(/base64,([^"]*)/g),
  ]
    .map(([, text]) => atob(text));
  assert.ok(+sketch.match(/width="(\d+)"/)![1] < 1100);
  assert.equal(sketch.match(/M\d+,\d+l/g)!.length, 198);
  for (const svg of [cards, await figure.toSvg()]) {
    assert.equal(svg.match(/class="card"/g)!.length, 199);
  }
});

Deno.test("long names keep what tells them apart: features, categories and classes", async () => {
  const long = (word: string) =>
    `Mean daily rainfall recorded by the gauge at the ${word} station during the whole of the last growing season (mm)`;
  const features: Feature[] = [
    { name: long("north"), kind: "number" },
    {
      name: long("south"),
      kind: "category",
      categories: ["hill", "lake", "town"].map(long),
    },
  ];
  const figure = [{
    ...MODEL,
    features,
    classes: ["wet", "dry"].map(long),
  }] as const;
  const cards = (await modelFigure(...figure).toSvg()).split('class="card"')
    .slice(1)
    .map((card) => card.replace(/<title>.*?<\/title>/s, ""));
  assert.match(cards[0], /north/);
  assert.match(cards[1], /wet/);
  assert.match(cards[2], /south.*town.*town.*hill.*lake/);
  assert.match(String(modelFigure(...figure)), /north.*wet.*south.*town.*dry/s);
});
