import { Buffer } from "node:buffer";
import { DendroError, quote } from "../../common/error.ts";
import { checkLimit, LIMITS } from "../../common/limits.ts";
import { SparseBuilder } from "../../tree/matrix.ts";
import { afterLineEnd, CR, LF, lineEnd } from "./lines.ts";
import { textOf } from "./source.ts";

const TAB = 9, SPACE = 32, HASH = 35, PLUS = 43, MINUS = 45;
const POINT = 46, ZERO = 48, COLON = 58;

/** Every one is exact, so a quotient with an exact whole number is rounded correctly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, n) => +`1e${n}`);
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const NAMED_NUMBER = /^([+-]?)(?:(nan)|inf|infinity)$/i;

/** Reads LIBSVM lines, `label index:value …`, from bytes straight into a sparse matrix. */
export class LibsvmParser {
  readonly labels: number[] = [];
  readonly entries = new SparseBuilder();
  /** One more than the largest position seen. */
  size = 0;

  #act = "";
  #line = 1;
  #numEntries = 0;
  #bytes: Uint8Array = new Uint8Array();
  /** The same bytes, a character each; made only for numbers that need the slow way. */
  #text: string | undefined;
  #at = 0;

  constructor(
    private readonly firstIndex: 0 | 1,
    private readonly numFeatures: number | undefined,
  ) {}

  /** Starts counting lines afresh. `act` is for messages. */
  startFile(act: string): void {
    this.#act = act;
    this.#line = 1;
  }

  /** Reads whole lines. The last byte must end one. */
  read(bytes: Uint8Array): void {
    this.#bytes = bytes;
    this.#text = undefined;
    for (this.#at = 0; this.#at < bytes.length; this.#line++) {
      if (this.#findToken()) this.#readRow();
      this.#at = afterLineEnd(bytes, lineEnd(bytes, this.#at));
    }
    checkLimit(this.#act, "cellsInMemory", this.#numEntries, "the file");
  }

  #readRow(): void {
    const bytes = this.#bytes;
    const most = this.numFeatures ?? LIMITS.features;
    this.labels.push(this.#readNumber("label"));
    let previous = -1;
    while (this.#findToken()) {
      const start = this.#at;
      let at = start, index = 0;
      for (let digit; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) {
        index = index * 10 + digit;
      }
      if (at === start || bytes[at] !== COLON) {
        this.#skipQueryId();
        continue;
      }
      const position = index - this.firstIndex;
      if (position <= previous || position >= most) {
        this.#refuseIndex(index, previous + this.firstIndex);
      }
      previous = position;
      this.#at = at + 1;
      const value = this.#readNumber("value");
      if (value === 0) continue;
      this.entries.add(position, value);
      this.#numEntries++;
    }
    this.entries.endRow();
    if (previous >= this.size) this.size = previous + 1;
  }

  /** Moves past blanks, and tells whether the line has more than a comment left. */
  #findToken(): boolean {
    const bytes = this.#bytes;
    let byte;
    while ((byte = bytes[this.#at]) === SPACE || byte === TAB) this.#at++;
    return byte !== LF && byte !== CR && byte !== HASH;
  }

  #readNumber(role: "label" | "value"): number {
    const bytes = this.#bytes, sign = bytes[this.#at];
    const start = this.#at + +(sign === MINUS || sign === PLUS);
    let at = start, point = -1, digits = 0;
    for (;; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (bytes[at] === POINT && point < 0) point = at;
      else break;
    }
    const decimals = point < 0 ? 0 : at - point - 1;
    const isPlain = endsToken(bytes[at]) && at - start > +(point >= 0);
    if (!isPlain) return this.#readOtherNumber(role);
    if (digits > Number.MAX_SAFE_INTEGER || decimals >= POWERS_OF_TEN.length) {
      return +this.#take(at);
    }
    this.#at = at;
    return (sign === MINUS ? -digits : digits) / POWERS_OF_TEN[decimals];
  }

  #readOtherNumber(role: "label" | "value"): number {
    const token = this.#takeToken();
    if (NUMBER.test(token)) return +token;
    const named = NAMED_NUMBER.exec(token);
    if (named) return named[2] ? NaN : +`${named[1]}Infinity`;
    throw this.#fault(
      `has the ${role} ${quote(readable(token))}, which is not a number`,
      numberFix(token, role),
    );
  }

  /** Ranking files put `qid:3` after the label. Anything else here is a fault. */
  #skipQueryId(): void {
    const token = this.#takeToken();
    if (/^qid:\S+$/i.test(token)) return;
    throw this.#fault(
      `has ${quote(readable(token))} where index:value should be`,
      "write each entry like 3:0.5, with a whole index and no spaces inside",
    );
  }

  #refuseIndex(index: number, previous: number): never {
    const found = `has the index ${index}`;
    if (index < this.firstIndex) {
      throw this.#fault(
        `${found}, but indices start at 1`,
        "pass { zeroBased: true } if this file counts from 0",
      );
    }
    if (index <= previous) {
      throw this.#fault(
        `${found} after ${previous}`,
        "list each index once, in ascending order",
      );
    }
    const size = index + 1 - this.firstIndex;
    checkLimit(this.#act, "features", size, `line ${this.#line}`);
    throw this.#fault(
      `${found}, but numFeatures is ${this.numFeatures}`,
      "raise numFeatures, or leave it out",
    );
  }

  #takeToken(): string {
    let end = this.#at;
    while (!endsToken(this.#bytes[end])) end++;
    return this.#take(end);
  }

  #take(end: number): string {
    this.#text ??= textOf(this.#bytes, "latin1");
    return this.#text.slice(this.#at, this.#at = end);
  }

  #fault(state: string, fix: string): DendroError {
    return new DendroError(
      `Cannot ${this.#act}: line ${this.#line} ${state}; ${fix}`,
    );
  }
}

function endsToken(byte: number): boolean {
  return byte === SPACE || byte === LF || byte === CR || byte === TAB ||
    byte === HASH;
}

/** A token, taken a byte to a character, as the UTF-8 that it most likely is. */
function readable(token: string): string {
  return Buffer.from(token, "latin1").toString();
}

function numberFix(token: string, role: "label" | "value"): string {
  if (role === "value") return "write it like 0.5, right after its colon";
  if (token.includes(":")) return "start each line with its label";
  return /[,;]/.test(token)
    ? "give one label with a decimal point, or use readCsv() for a CSV file"
    : "start each line with a number, or with # for a comment";
}
