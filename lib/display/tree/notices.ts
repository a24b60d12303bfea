// A model's notices, in each form of its picture.

import { type Content, element } from "../markup.ts";
import { oneLine, wrapped } from "../text_width.ts";
import { NOTICE_COLOR, ON_ANY_PAGE } from "../theme.ts";
import { type Box, column, moved, space, TEXT, textBox } from "./shapes.ts";

const BAR_WIDTH = 3, INDENT = 11, MOST_LINES = 8;

export function noticeText(notice: string): string {
  return `Notice: ${oneLine(notice)}`;
}

/** A paragraph for each notice, with a coloured bar beside it. */
export function noticesBox(notices: readonly string[], width: number): Box {
  return column(
    notices.map(noticeText).flatMap((text) => {
      const lines = column(
        wrapped(text, TEXT.plain, width - INDENT, MOST_LINES)
          .map((line) => textBox(line, TEXT.plain)),
      );
      const { height } = lines;
      const content = element(
        "g",
        {},
        element("title", {}, text),
        element("rect", { width: BAR_WIDTH, height, fill: NOTICE_COLOR }),
        moved(lines.content, INDENT, 0),
      );
      return [{ width, height, content }, space(10)];
    }),
  );
}

/** The same as HTML, whose text can be selected and searched. */
export function noticesHtml(notices: readonly string[]): Content {
  const style = {
    margin: "0 16px 8px",
    padding: "4px 8px",
    "max-width": "960px",
    "border-left": `${BAR_WIDTH}px solid ${NOTICE_COLOR}`,
    "background-color": ON_ANY_PAGE.tint,
  };
  return notices.map((notice) => element("div", { style }, noticeText(notice)));
}
