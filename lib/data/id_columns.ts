// Columns that name the rows. A tree learns them by heart, or learns the order of the file.

/** Whether text is so nearly all different that it names rows. Names do repeat now and then. */
export function isIdLike(numDistinct: number, numPresent: number): boolean {
  return areDistinct(numDistinct, numPresent) ||
    (numDistinct >= 100 && numDistinct / numPresent > 2 / 3);
}

/** Whether nearly every row has a value of its own. */
export function areDistinct(numDistinct: number, numPresent: number): boolean {
  return numDistinct >= 10 && numDistinct / numPresent > 0.9;
}

const ID_WORDS = /^(id|ids|no|nr|num|number|key|pk|uid)$/;
/** Only after these does a bare "id" count, or `paid` and `lipid` would be ids. */
const RUN_TOGETHER =
  /^(account|case|client|cust|customer|emp|employee|hh|house|item|loan|member|obs|order|passenger|patient|person|product|record|row|student|subject|transaction|user)(id|no)$/;

/** Such as `Id`, `PassengerId`, `customer_id`, `ticket_no`, `id_client` and `userid`. */
export function isNamedAsId(name: string): boolean {
  const words = name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").toLowerCase().match(
    /[\p{L}\p{N}]+/gu,
  ) ?? [];
  const last = words.at(-1) ?? "";
  return ID_WORDS.test(last) || RUN_TOGETHER.test(last) || words[0] === "id" ||
    /^(index|idx|row)$/.test(words.join(" "));
}
