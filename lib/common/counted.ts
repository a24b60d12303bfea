/** "1 row", "1,200 rows". */
export function counted(
  count: number,
  singular: string,
  plural = `${singular}s`,
): string {
  // The first call of toLocaleString() would cost 30 ms.
  const digits = String(count).replace(/(?<!\..*)\B(?=(\d{3})+\b)/g, ",");
  return `${digits} ${count === 1 ? singular : plural}`;
}
