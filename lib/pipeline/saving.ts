// Stage ⇄ `SavedStage`. This does what all stages share; their hooks do the rest.

import { DendroError, OptionError } from "../common/error.ts";
import { type Extras, EXTRAS_FILE, sealExtras } from "../storage/extras.ts";
import { Fault, loading } from "../storage/fault.ts";
import { jsonText, savedClassOf, SPARK_VERSION } from "../storage/metadata.ts";
import { OpenedStage } from "../storage/opened_stage.ts";
import { readFolder } from "../storage/read_folder.ts";
import type {
  FoundStage,
  SavedStage,
  SavedTable,
} from "../storage/saved_stage.ts";
import { defaultsOf } from "./param.ts";
import {
  savedDefaults,
  savedGiven,
  sparkValuesOf,
  type Specs,
  type Values,
} from "./saved_params.ts";

/** What a stage saves beside its parameters. */
export interface Contents {
  /** More entries for the metadata. */
  readonly facts?: Values;
  /** Entries for Spark's `paramMap`, over those that the given parameters make. */
  readonly paramMap?: Values;
  /** Parameters that Spark's class lacks, or that `children` stand for. */
  readonly hiddenParams?: readonly string[];
  readonly tables?: Readonly<Record<string, SavedTable>>;
  readonly children?: Readonly<Record<string, Savable>>;
  readonly extras?: Extras;
  /** For a stage that Spark lacks: the one of Spark's that it is to be taken for there. */
  readonly standIn?: Savable;
}

interface Spec {
  readonly sparkPackage: string;
  readonly isDendroOnly?: boolean;
  readonly params: object;
}

/** A stage, as far as saving goes. */
export interface Savable {
  readonly className: string;
  readonly spec: Spec;
  readonly uid: string;
  readonly given: object;
  contents(): Contents;
}

/** What a class is given to make its stage again. */
export interface Restoring {
  readonly saved: OpenedStage;
  /** The saved parameters, but for those that hold stages. */
  readonly options: Values;
  readonly uid: string;
  /** The nested stage at this path. */
  child(path: string): unknown;
}

/** A class of stages, as far as loading goes. */
export interface StageClass<S = unknown> {
  readonly name: string;
  /** Its full name in a saved folder. */
  readonly sparkName: string;
  readonly prototype: S;
  fromSaved(saved: OpenedStage, child: Restoring["child"]): unknown;
}

/**
 * @param isInModel Spark would fit a stand-in its own way. So an estimator gets one only within a
 * tuned model, which merely keeps it on record.
 */
export function toSaved(stage: Savable, isInModel = false): SavedStage {
  if (!classNames.has(stage.constructor)) {
    throw new DendroError(
      `Cannot save ${stage.className}: Dendro cannot load a class that you wrote; ` +
        "save a stage of the class that it extends",
    );
  }
  const contents = stage.contents();
  const { tables = {}, children = {}, extras, facts, standIn } = contents;
  const isFitted = isInModel || "transform" in stage;
  const dendroClass = sparkNameOf(stage.spec, stage.className);
  const metadata = standIn && isFitted
    ? metadataOf(standIn, { ...contents, facts: { ...facts, dendroClass } })
    : metadataOf(stage, contents);
  const given = Object.entries(stage.given)
    .filter(([name]) => !(stage.spec.params as Specs)[name].holdsStages);
  return {
    metadata,
    tables,
    children: Object.fromEntries(
      Object.entries(children).map((
        [path, child],
      ) => [path, toSaved(child, isFitted)]),
    ),
    extras: sealExtras(
      { given: Object.fromEntries(given), ...extras },
      { metadata, tables },
    ),
  };
}

/** A stage's line of JSON for Spark. */
export function metadataOf(
  { className, spec, uid, given }: Savable,
  { facts, paramMap, hiddenParams = [] }: Contents = {},
): string {
  const specs = spec.params as Specs;
  const hidden = Object.fromEntries(hiddenParams.map((n) => [n, undefined]));
  const forSpark = (values: object): Values =>
    sparkValuesOf(specs, { ...values, ...hidden });
  return jsonText({
    class: sparkNameOf(spec, className),
    timestamp: Date.now(),
    sparkVersion: SPARK_VERSION,
    uid,
    paramMap: { ...forSpark(given), ...paramMap },
    defaultParamMap: forSpark(defaultsOf<Values>(specs)),
    ...facts,
  });
}

export function sparkNameOf(
  { sparkPackage, isDendroOnly }: Spec,
  className: string,
): string {
  const root = isDendroOnly ? "dendro.ml" : "org.apache.spark.ml";
  return [root, sparkPackage, className].filter(Boolean).join(".");
}

const classNames = new Map<unknown, string>();

/** Hands down the classes that a saved folder may name, most of which later folders define. */
export function provideStageClasses(
  classes: Readonly<Record<string, StageClass>>,
): void {
  for (const [name, Class] of Object.entries(classes)) {
    classNames.set(Class, name);
  }
}

/** The name that a class was provided under. A user's own class has only JavaScript's. */
export function classNameOf(Class: { readonly name: string }): string {
  return classNames.get(Class) ?? Class.name;
}

/** The one of `classes` that Spark knows by this name. Any other is refused. */
function stageClassOf(
  sparkName: string,
  classes: readonly StageClass[] = [...classNames.keys()] as StageClass[],
): StageClass {
  // PySpark has a writer of its own, which names its own classes.
  const name = sparkName.replace(
    /^pyspark\.ml\.(pipeline\.)?/,
    "org.apache.spark.ml.",
  );
  const Class = classes.find((Class) => Class.sparkName === name);
  if (Class) return Class;
  throw new Fault(
    `Dendro has no stage ${JSON.stringify(sparkName)}`,
    sparkName.startsWith("dendro.")
      ? "update Dendro"
      : "use that stage in Spark, and load the other stages from their own folders",
  );
}

export function fromSaved<S = unknown>(
  found: FoundStage,
  place: string,
  classes?: readonly StageClass<S>[],
): S {
  return loading(place, () => {
    const Class = stageClassOf(savedClassOf(found), classes);
    const saved = new OpenedStage(found);
    return withOptionErrorsAsFaults(() =>
      Class.fromSaved(
        saved,
        (path) => fromSaved(saved.child(path), `${place}/${path}`, classes),
      ) as S
    );
  });
}

export function restoringOf(
  { params, isDendroOnly }: Spec,
  saved: OpenedStage,
  child: Restoring["child"],
): Restoring {
  const specs = params as Specs, { metadata, extras } = saved;
  if (isDendroOnly && !extras) {
    throw new Fault(`its file ${EXTRAS_FILE} is missing`);
  }
  const given = extras?.given ?? savedGiven(specs, metadata);
  // A stand-in's defaults are those of another class.
  const defaults = isDendroOnly && metadata.dendroClass
    ? {}
    : savedDefaults(specs, metadata);
  const options = { ...defaults, ...given };
  return { saved, child, options, uid: saved.fact("uid", "string") };
}

/** What a folder holds. With `Wanted`, that must be one of those. */
export async function loadFolder<T>(
  folder: string | URL,
  Wanted?: abstract new (...args: never[]) => T,
): Promise<T> {
  const { found, place } = await readFolder(folder, (sparkName, isTop) => {
    const Class = stageClassOf(sparkName);
    const isWanted = !isTop || !Wanted || (Class as unknown) === Wanted ||
      Class.prototype instanceof Wanted;
    if (isWanted) return;
    const name = (sparkName.includes(".mllib.") ? "mllib." : "") +
      classNameOf(Class);
    throw new Fault(
      `it holds ${name}, not ${classNameOf(Wanted)}`,
      `use ${name}.load(), or load()`,
    );
  });
  return fromSaved(found, place);
}

/** A constructor's complaint is here the folder's fault, and not the caller's. */
function withOptionErrorsAsFaults<T>(make: () => T): T {
  try {
    return make();
  } catch (error) {
    throw error instanceof OptionError
      ? new Fault(error.reason, "correct its metadata, or save it again")
      : error;
  }
}
