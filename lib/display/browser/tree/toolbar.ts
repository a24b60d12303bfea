// The controls above the tree.

import { html } from "../dom.ts";

/** What the controls ask for. */
export interface Commands {
  showTree(tree: number): void;
  unfoldTo(depth: number): void;
  find(text: string): void;
  findNext(step: number): void;
  zoom(factor: number): void;
  fit(): void;
  /** Undefined if there is no row to edit. */
  toggleRow?(): void;
}

/** What the controls show. */
export interface ToolbarState {
  readonly tree: number;
  readonly depth: number;
  readonly mostDepth: number;
  readonly found: string;
  readonly isRowShown: boolean;
}

export const ZOOM_STEP = 1.4;

/**
 * @param trees The first and the last tree that can be shown.
 * @param names The features that can be found.
 */
export function toolbarOf(
  on: Commands,
  [firstTree, lastTree]: readonly [number, number],
  names: readonly string[],
): { element: HTMLElement; show(state: ToolbarState): void } {
  const tree = html("input", {
    type: "number",
    min: firstTree,
    max: lastTree,
    style: "width:5em",
  });
  let shownTree = firstTree;
  const goTo = (wanted: number): void => {
    if (Number.isInteger(wanted) && wanted >= firstTree && wanted <= lastTree) {
      on.showTree(wanted);
    }
  };
  tree.oninput = () => goTo(tree.valueAsNumber);
  tree.onblur = () => tree.valueAsNumber = shownTree;

  const depth = html("input", { type: "range", min: 0, "aria-label": "Depth" });
  const depthText = html("span", { class: "quiet", style: "min-width:4.2em" });
  depth.oninput = () => on.unfoldTo(depth.valueAsNumber);

  const list = html("datalist", { id: `dendro-${Math.random()}` });
  for (const value of names) list.append(html("option", { value }));
  const search = html("input", {
    type: "search",
    list: list.id,
    placeholder: "Find a feature",
    "aria-label": "Find a feature",
    style: "width:150px",
  });
  search.oninput = () => on.find(search.value);
  search.onkeydown = ({ key, shiftKey }) => {
    if (key === "Enter") on.findNext(shiftKey ? -1 : 1);
  };
  const found = html("output", { class: "quiet" });
  const steps = [
    button("‹", () => on.findNext(-1), "Previous match"),
    button("›", () => on.findNext(1), "Next match"),
  ];
  const [previous, next] = [
    button("‹", () => goTo(shownTree - 1), "Previous tree"),
    button("›", () => goTo(shownTree + 1), "Next tree"),
  ];
  const row = on.toggleRow && button("Try a row", on.toggleRow);

  const element = html(
    "div",
    { class: "bar" },
    firstTree < lastTree && html(
      "span",
      {},
      html("label", {}, "Tree", tree),
      previous,
      next,
    ),
    html("span", {}, html("label", {}, "Depth", depth), depthText),
    row,
    html("span", {}, search, list, ...steps, found),
    html(
      "span",
      { class: "zoom" },
      button("−", () => on.zoom(1 / ZOOM_STEP), "Zoom out"),
      button("+", () => on.zoom(ZOOM_STEP), "Zoom in"),
      button("Fit", on.fit),
    ),
  );
  return {
    element,
    show(state) {
      if (tree.valueAsNumber !== state.tree) tree.valueAsNumber = state.tree;
      shownTree = state.tree;
      // Not `disabled`, which would take the focus away.
      previous.ariaDisabled = String(shownTree === firstTree);
      next.ariaDisabled = String(shownTree === lastTree);
      depth.max = String(state.mostDepth);
      depth.valueAsNumber = state.depth;
      depthText.textContent = `${state.depth} of ${state.mostDepth}`;
      found.textContent = state.found;
      for (const step of steps) step.hidden = !state.found;
      row?.setAttribute("aria-pressed", String(state.isRowShown));
    },
  };
}

function button(text: string, onClick: () => void, name?: string): HTMLElement {
  const made = html("button", {
    type: "button",
    "aria-label": name,
    title: name,
  }, text);
  made.onclick = onClick;
  return made;
}
