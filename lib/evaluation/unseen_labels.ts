import { nearest, quote, quoteAll } from "../common/error.ts";
import type { Notices } from "../common/notice.ts";
import type { Label } from "../common/value.ts";

/** Tells of true labels that are none of a model's `classes`, beside the spellings that it knows. */
export function noteUnseenLabels(
  labelCol: string,
  labels: readonly Label[],
  classes: readonly Label[] | undefined,
  notices: Notices,
): void {
  // Labels of another type are refused, with a message of their own.
  if (!classes || typeof labels[0] !== typeof classes[0]) return;
  const known = new Set(classes);
  const unseen = labels.filter((label) => !known.has(label))
    .sort((a, b) => a < b ? -1 : 1);
  if (unseen.length === 0) return;
  // A list is cut short, so the likely spellings go first.
  const alike = unseen.slice(0, 12).flatMap((label) =>
    typeof label === "string" && nearest(label, classes as string[]) || []
  );
  notices.add(
    `column ${quote(labelCol)} holds ${
      quoteAll(unseen)
    }, which training never saw and ` +
      `the model cannot predict: its classes are ${
        quoteAll([...new Set([...alike, ...classes])])
      }; ` +
      "spell the labels as in training, or fit on rows of every class",
  );
}
