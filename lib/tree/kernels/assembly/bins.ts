// @ts-nocheck: AssemblyScript, which its own compiler checks.

// Callers pass `binBytes` as a type, so that each size gets its own compiled loop.

export function binAt<Bin>(bins: usize, index: usize): usize {
  return load<Bin>(bins + index * sizeof<Bin>()) as usize;
}

export function setBin<Bin>(bins: usize, index: usize, bin: usize): void {
  store<Bin>(bins + index * sizeof<Bin>(), bin as Bin);
}

export function wordAt(words: usize, index: usize): usize {
  return load<u32>(words + (index << 2)) as usize;
}

export function doubleAt(doubles: usize, index: usize): f64 {
  return load<f64>(doubles + (index << 3));
}
