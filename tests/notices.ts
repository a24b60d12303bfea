/** The result of some work, and the notices that it gave. */
export async function withNotices<T>(
  work: () => Promise<T>,
): Promise<[T, string]> {
  const { warn } = console, said: string[] = [];
  console.warn = (text) => said.push(text);
  try {
    return [await work(), said.join("\n")];
  } finally {
    console.warn = warn;
  }
}
