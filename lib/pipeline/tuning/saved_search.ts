// What both kinds of search, and their models, save.

import { range } from "../../common/arrays.ts";
import { isRecord } from "../../common/value.ts";
import { Fault } from "../../storage/fault.ts";
import { asDoubles, jsonText, parseJson } from "../../storage/metadata.ts";
import { conform } from "../../storage/schema.ts";
import {
  sparkValueOf,
  type Specs,
  valueFromSpark,
  type Values,
} from "../saved_params.ts";
import type { Contents, Restoring, Savable } from "../saving.ts";
import { type ParamMap, type ParamSetting, Stage } from "../stage.ts";
import { Transformer } from "../transformer.ts";
import type { SearchResult } from "./search_result.ts";

/** The parameters of a search that hold stages. */
interface Search {
  readonly estimator: Stage;
  readonly evaluator: Stage;
  readonly estimatorParamMaps: readonly ParamMap[];
}

/** A setting in the extras. One whose value is stages has their paths in its place. */
type SavedSetting = ParamSetting & { readonly isNested?: boolean };

export function searchContents(params: Search): Contents {
  const { estimator, evaluator, estimatorParamMaps } = params;
  const gridStages: Stage[] = [];
  const pathsOf = (value: unknown): unknown =>
    Array.isArray(value)
      ? value.map(pathsOf)
      : `gridStages/${gridStages.push(value as Stage) - 1}`;
  const grid = estimatorParamMaps.map((map) =>
    map.map((setting): SavedSetting =>
      [setting.value].flat().some((value) => value instanceof Stage)
        ? { ...setting, value: pathsOf(setting.value), isNested: true }
        : setting
    )
  );
  return {
    paramMap: {
      estimatorParamMaps: estimatorParamMaps.map((map) =>
        map.flatMap((setting) => sparkSetting(setting, estimator))
      ),
    },
    children: {
      estimator,
      evaluator,
      ...Object.fromEntries(
        gridStages.map((stage, i) => [`gridStages/${i}`, stage]),
      ),
    },
    extras: { grid },
  };
}

/** Nothing for a setting that Spark would refuse. */
function sparkSetting(setting: ParamSetting, estimator: Stage): object[] {
  const { stage: parent, name } = setting;
  const stage = stageIn(estimator, parent);
  const spec = specOf(stage?.contents().standIn ?? stage, name);
  const value = spec && sparkValueOf(spec, spec.accept(setting.value));
  return value === undefined
    ? []
    : [{ parent, name, value: jsonText(value), isJson: "true" }];
}

function stageIn(estimator: Stage, uid: string): Stage | undefined {
  return estimator.allStages().find((stage) => stage.uid === uid);
}

function specOf(
  stage: Savable | undefined,
  name: string,
): Specs[string] | undefined {
  return (stage?.spec.params as Specs | undefined)?.[name];
}

/** The saved parameters, those that hold stages included. */
export function restoreSearch({ saved, options, child }: Restoring): Search {
  const estimator = child("estimator") as Stage;
  const stagesAt = (paths: unknown): unknown =>
    Array.isArray(paths) ? paths.map(stagesAt) : child(paths as string);
  const grid = saved.extras?.grid as SavedSetting[][] | undefined;
  const estimatorParamMaps =
    grid?.map((map) =>
      map.map(({ isNested, ...setting }) =>
        isNested ? { ...setting, value: stagesAt(setting.value) } : setting
      )
    ) ??
      sparkGrid(
        (saved.metadata.paramMap as Values).estimatorParamMaps,
        estimator,
      );
  return {
    ...options,
    estimator,
    evaluator: child("evaluator") as Stage,
    estimatorParamMaps,
  };
}

function sparkGrid(grid: unknown, estimator: Stage): ParamMap[] {
  const isSettings = (map: unknown) =>
    Array.isArray(map) && map.every(isRecord);
  if (
    !Array.isArray(grid) || !grid.every(isSettings) ||
    !(estimator instanceof Stage)
  ) {
    throw new Fault("its estimatorParamMaps is not a grid for its estimator");
  }
  return grid.map((map: Values[]) =>
    map.map((entry) => {
      const stage = conform(entry.parent, "string", "parent");
      const name = conform(entry.name, "string", "name");
      // PySpark's own writer gives the value itself, and Scala's its JSON.
      const json = entry.isJson === true ? entry.value : parseJson(
        conform(entry.value, "string", "value"),
        `the grid's ${name}`,
      );
      const spec = specOf(stageIn(estimator, stage), name);
      return { stage, name, value: spec ? valueFromSpark(spec, json) : json };
    })
  );
}

/** How the saved folders of the two tuned models differ. */
export interface ResultFormat {
  /** The metadata's name for the metrics. */
  readonly metrics: "avgMetrics" | "validationMetrics";
  subModelPath(fold: number, candidate: number): string;
}

export function resultContents(
  params: Search,
  { bestModel, metrics, stdMetrics, subModels, notices }: SearchResult<Stage>,
  format: ResultFormat,
): Contents {
  const search = searchContents(params);
  const subModelEntries = subModels?.flatMap((models, fold) =>
    models.map((model, i) => [format.subModelPath(fold, i), model])
  );
  return {
    ...search,
    extras: { ...search.extras, ...notices.length > 0 && { notices } },
    // In Spark only the estimators have these.
    hiddenParams: ["parallelism", "collectSubModels"],
    facts: {
      [format.metrics]: asDoubles(metrics),
      stdMetrics: stdMetrics && asDoubles(stdMetrics),
      persistSubModels: subModels !== undefined,
    },
    children: {
      ...search.children,
      bestModel,
      ...Object.fromEntries(subModelEntries ?? []),
    },
  };
}

export function restoreResult(
  { saved, child }: Restoring,
  { estimatorParamMaps: { length: numCandidates } }: Search,
  format: ResultFormat,
): SearchResult<Transformer> {
  const modelAt = (path: string): Transformer => {
    const model = child(path);
    if (model instanceof Transformer) return model;
    throw new Fault(`${path} is not a fitted model`);
  };
  const perCandidate = (name: string): readonly number[] => {
    const values = saved.doubles(name);
    if (values.length === numCandidates) return values;
    throw new Fault(`${name} does not have a value for each candidate`);
  };
  const { stdMetrics, persistSubModels } = saved.metadata;
  const subModels = [];
  if (persistSubModels) {
    const { numFolds = 1 } = {
      ...saved.metadata.defaultParamMap as object,
      ...saved.metadata.paramMap as { numFolds?: number },
    };
    for (let fold = 0; fold < numFolds; fold++) {
      subModels.push(
        range(numCandidates).map((i) => modelAt(format.subModelPath(fold, i))),
      );
    }
  }
  return {
    bestModel: modelAt("bestModel"),
    metrics: perCandidate(format.metrics),
    notices: saved.extras?.notices as string[] | undefined ?? [],
    ...(Array.isArray(stdMetrics) && stdMetrics.length > 0 &&
      { stdMetrics: perCandidate("stdMetrics") }),
    ...(subModels.length > 0 && { subModels }),
  };
}
