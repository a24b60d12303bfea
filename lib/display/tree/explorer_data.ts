import type { TreeFigureOptions } from "./options.ts";
import type { PageModel } from "./page_model.ts";

/** What the script of a live tree starts with. */
export interface ExplorerData<Field = unknown> {
  readonly model: PageModel;
  readonly options: Omit<TreeFigureOptions, "highlight">;
  /** The highlighted row's value of each feature that was sent. */
  readonly highlight?: ReadonlyMap<number, number>;
  /** The HTML above the tree: the notices, the title and an ensemble's summary. */
  readonly heading: string;
  /** The controls that edit a row. They follow a pipeline's stages, so a later layer makes them. */
  readonly fields?: readonly Field[];
}
