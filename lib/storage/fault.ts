import { DendroError } from "../common/error.ts";

/** What is wrong with a saved stage, thrown by code that does not know where the stage is. */
export class Fault extends Error {
  constructor(
    state: string,
    fix = "the folder is damaged, so copy it or save it again",
  ) {
    super(`${state}; ${fix}`);
  }
}

/** Runs `read`, and names the place in any fault that it finds. */
export function loading<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof Fault ? placed(place, error) : error;
  }
}

export function placed(place: string, { message }: Fault): DendroError {
  // Not `quote`, which would cut off the end of a long path, where the stage is named.
  return new DendroError(`Cannot load ${JSON.stringify(place)}: ${message}`);
}
