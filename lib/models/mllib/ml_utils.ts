import type { Data, Dataset } from "../../data/dataset.ts";
import { type LibsvmOptions, readLibsvm } from "../../data/read/libsvm.ts";
import { writeLibsvm } from "../../data/read/libsvm_writer.ts";
import type { LabeledPoint } from "./strategy.ts";

/** A dataset whose rows are known to be labeled points. */
export type LabeledPoints = { collect(): Promise<LabeledPoint[]> } & Dataset;

/** The members of {@linkcode MLUtils}. */
export interface LibsvmFunctions {
  /** Reads a LIBSVM file, as `readLibsvm` does. */
  loadLibSVMFile(
    source: string | URL,
    options?: LibsvmOptions,
  ): Promise<LabeledPoints>;
  /** Writes a LIBSVM file, as `writeLibsvm` does. */
  saveAsLibSVMFile(data: Data, path: string): Promise<void>;
}

/** Reads and writes LIBSVM files, under `mllib`'s names. */
export const MLUtils: LibsvmFunctions = {
  loadLibSVMFile: readLibsvm as LibsvmFunctions["loadLibSVMFile"],
  saveAsLibSVMFile: writeLibsvm,
};
