import { action } from "../common/action.ts";
import { GIVEN } from "../common/completion.ts";
import type { OpenedStage } from "../storage/opened_stage.ts";
import { type SaveOptions, writeFolder } from "../storage/write_folder.ts";
import { explainParam } from "./explain_params.ts";
import {
  checkParams,
  defaultsOf,
  type ParamTable,
  type StageOptions,
} from "./param.ts";
import {
  classNameOf,
  type Contents,
  loadFolder,
  type Restoring,
  restoringOf,
  sparkNameOf,
  toSaved,
} from "./saving.ts";
import { guardGetters, MISSING_MEMBERS } from "./slips.ts";

/** What a class of stages says of itself, in its static `spec`. */
export interface StageSpec<P> {
  /** Spark's class of the same name is in `org.apache.spark.ml.<sparkPackage>`. */
  readonly sparkPackage: string;
  /** Spark has no such class, so a saved one is named `dendro.ml.<sparkPackage>.<name>`. */
  readonly isDendroOnly?: boolean;
  readonly params: ParamTable<P>;
}

/** A value for one parameter of one stage. */
export interface ParamSetting {
  /** The stage's `uid`. */
  readonly stage: string;
  /** The parameter's name. */
  readonly name: string;
  /** Its value. */
  readonly value: unknown;
}

/** One candidate of a search, as {@linkcode ParamGridBuilder} makes it. */
export type ParamMap = readonly ParamSetting[];

/** Anything with parameters: an estimator, a transformer or an evaluator. It never changes. */
export abstract class Stage<P extends object = object> {
  /** Names this stage, its copies and the models that they fit. */
  readonly uid: string;
  /** The parameters in force: those given, and the defaults of the rest. */
  readonly params: Readonly<P>;
  private readonly [GIVEN]: Readonly<Partial<P>>;

  static {
    Object.setPrototypeOf(this.prototype, MISSING_MEMBERS);
  }

  /** Checks the options. Leave `uid` out: it is for copies and loaded stages. */
  constructor(options: StageOptions<P> = {}, uid?: string) {
    const { params } = this.spec;
    this.uid = uid ?? `${this.className}_${crypto.randomUUID().slice(-12)}`;
    this[GIVEN] = checkParams(`make ${this.className}`, params, options);
    this.params = Object.freeze({ ...defaultsOf(params), ...this.given } as P);
    guardGetters(this);
  }

  /**
   * The parameters that were given.
   * @internal
   */
  get given(): Readonly<Partial<P>> {
    return this[GIVEN];
  }

  /** @internal */
  get className(): string {
    return classNameOf(this.constructor);
  }

  /** @internal */
  get spec(): StageSpec<P> {
    return (this.constructor as unknown as { spec: StageSpec<P> }).spec;
  }

  /** A stage like this one, with some parameters changed. */
  copy(changes: StageOptions<P> = {}): this {
    const defined = Object.entries(changes).filter(([, x]) => x !== undefined);
    return this.rebuild({ ...this.given, ...Object.fromEntries(defined) });
  }

  /** One parameter's meaning, the values that it takes, its default, and its value if one was given. */
  explainParam(name: string): string {
    return explainParam(this.constructor, this.spec.params, this.given, name);
  }

  /**
   * A line like that of `explainParam` for each parameter, by name.
   *
   * @example What a tree can be told
   * ```ts
   * import assert from "node:assert/strict";
   * import { DecisionTreeClassifier } from "@dendro/dendro";
   *
   * const text = new DecisionTreeClassifier({ maxDepth: 3 }).explainParams();
   * assert.match(text, /^maxDepth: .* \(default: 5, current: 3\)$/m);
   * ```
   */
  explainParams(): string {
    return Object.keys(this.spec.params).sort().map((name) =>
      this.explainParam(name)
    ).join("\n");
  }

  /**
   * This stage with the settings that are aimed at it, or at a stage within it.
   * @internal
   */
  withSettings(settings: ParamMap): this {
    const own = settings.filter(({ stage }) => stage === this.uid)
      .map(({ name, value }) => [name, value]);
    return own.length > 0 ? this.copy(Object.fromEntries(own)) : this;
  }

  /**
   * This stage and all stages within it.
   * @internal
   */
  allStages(): Stage[] {
    return [this as Stage];
  }

  /** Writes the stage as a folder that `load` reads, and Spark too if it has such a stage. It writes all of it, or nothing. */
  async save(folder: string | URL, options: SaveOptions = {}): Promise<void> {
    await writeFolder(toSaved(this), folder, options);
  }

  /** Reads a stage of this class from a folder that Dendro or Spark saved. */
  static load<S extends Stage>(
    this: abstract new (...args: never[]) => S,
    folder: string | URL,
  ): Promise<S> {
    return action(() => loadFolder(folder, this));
  }

  /** @internal */
  static get sparkName(): string {
    return sparkNameOf(this.prototype.spec, classNameOf(this));
  }

  /** @internal */
  static fromSaved(saved: OpenedStage, child: Restoring["child"]): unknown {
    return this.restore(restoringOf(this.prototype.spec, saved, child));
  }

  /**
   * What this stage saves beside its parameters.
   * @internal
   */
  contents(): Contents {
    return {};
  }

  /**
   * Makes a stage of this class from what one saved.
   * @internal
   */
  static restore({ options, uid }: Restoring): unknown {
    return Reflect.construct(this, [options, uid]);
  }

  /** @internal */
  protected rebuild(options: Partial<P>): this {
    const Class = this.constructor as new (
      options: Partial<P>,
      uid: string,
    ) => this;
    return new Class(options, this.uid);
  }

  /** The stage's `uid`, as in Spark. */
  toString(): string {
    return this.uid;
  }

  /** Prints the class and the parameters that were given. */
  [Symbol.for("Deno.customInspect")](): string {
    return `${this.className} ${Deno.inspect(this.given)}`;
  }
}
