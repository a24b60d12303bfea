import { PLAYGROUND, SLIDER } from "./live/judging_trials.ts";
import { FOREST, HUGE, NAMES, TREE } from "./live/tree_trials.ts";
import { tryLive } from "./live/trial.ts";

Deno.test("every control works by mouse and by keyboard", (test) =>
  tryLive(test, [TREE, FOREST, HUGE, NAMES, SLIDER, PLAYGROUND]));
