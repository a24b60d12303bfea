import { lazy } from "../common/lazy.ts";
import type { Figure } from "./figure.ts";
import { type Bundle, type Showable, showable } from "./notebook.ts";

/**
 * Makes plain data show as some figures, in a notebook and in a terminal. Each figure is made when
 * first wanted, and is a property that JSON and comparisons pass over.
 */
export function withFigures<T extends object, F extends Record<string, Figure>>(
  data: T,
  makers: { readonly [Name in keyof F]: () => F[Name] },
): T & F & Showable {
  const getters = Object.entries<() => Figure>(makers).map(([name, make]) => {
    const get = lazy(make);
    Object.defineProperty(data, name, { get });
    return get;
  });
  const figures = () => getters.map((get) => get());
  return showable(
    data as T & F,
    () => bundleOf(figures()),
    () => figures().join("\n\n"),
  );
}

async function bundleOf(figures: readonly Figure[]): Promise<Bundle> {
  if (figures.length === 1) return figures[0].bundle();
  const parts = await Promise.all(figures.map((part) => part.liveHtml()));
  return { "text/html": parts.join(""), "text/plain": figures.join("\n\n") };
}
