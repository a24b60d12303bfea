import { FONT, FONT_FALLBACK, repaintCss } from "../../theme.ts";

/** Marks the splits on a feature that was searched for. No class has this colour. */
const FOUND = "#e0218a";

/** `&` stands for the output's root. Its id outranks a notebook's own rules. */
const RULES = `
&{font:13px/1.45 ${FONT};color:var(--dendro-text);background:var(--dendro-background);
padding:8px;border-radius:8px}
& [hidden]{display:none!important}
& .title{font-size:16px;font-weight:bold}
& .summary{display:block;max-width:100%;margin:0}
& .quiet{color:var(--dendro-muted);font-size:12px}
& svg{display:block;margin:0;fill:var(--dendro-text);text-rendering:geometricPrecision}
& ${FONT_FALLBACK}
& .legend{margin:6px 0;max-width:100%;height:auto}
& .bar{display:flex;flex-wrap:wrap;align-items:center;gap:6px 18px;margin:8px 0}
& .bar>*{display:inline-flex;align-items:center;gap:4px}
& .bar .zoom{margin-left:auto}
& .bar label{display:inline-flex;align-items:center;gap:6px}
& output{font-variant-numeric:tabular-nums}
& button,& select,& input:not([type=range]){box-sizing:border-box;height:26px;margin:0;padding:0 6px;
font:inherit;color:inherit;background:var(--dendro-background);
border:1px solid var(--dendro-border);border-radius:5px}
& button{min-width:26px;background:var(--dendro-panel);cursor:pointer}
& button:hover{border-color:var(--dendro-muted)}
& button[aria-disabled=true]{opacity:.4;cursor:default}
& button[aria-pressed=true]{background:var(--dendro-text);color:var(--dendro-background)}
& input[type=range]{width:100px;margin:0}
& :is(button,select,input):focus-visible{outline:2px solid var(--dendro-accent);outline-offset:1px}
& .row{margin:8px 0;padding:8px 10px;border-radius:7px;background:var(--dendro-panel)}
& .fields{display:grid;grid-template-columns:repeat(auto-fill,minmax(184px,1fr));gap:4px 12px;
max-height:150px;padding:3px;overflow-y:auto}
& .field>*{display:flex;align-items:center;gap:6px}
& .field>:first-child{display:block;margin-bottom:3px;
color:var(--dendro-muted);overflow-wrap:anywhere;font-size:12px}
& .field.asked>:first-child{color:inherit;font-weight:bold}
& .field :is(input,select){flex:1;width:0;min-width:0}
& .prediction{display:block;margin:4px 3px 0}
& .prediction b{font-size:15px}
& .stage{border:1px solid var(--dendro-border);border-radius:7px;overflow:hidden;
background:var(--dendro-background)}
& .stage>svg{width:100%;height:100%;max-width:none;cursor:grab;touch-action:pan-y pinch-zoom;
user-select:none;-webkit-user-select:none}
& .path{height:2.9em;margin-bottom:4px;overflow-y:auto;overflow-wrap:anywhere}
& .path .facts{display:inline-block}
& [role=treeitem]{cursor:pointer;outline:none}
& .ring{fill:none;stroke-width:2.5;vector-effect:non-scaling-stroke}
& .found>.ring,& .holds-found>.ring,& .marks{stroke:${FOUND}}
& .holds-found>.ring{stroke-dasharray:5 4}
& [aria-selected=true]:not(.found)>.ring,& :focus-visible>.ring{stroke:var(--dendro-accent)}
& :focus-visible>.ring,& [aria-selected=true].found>.ring{stroke-width:4.5}
& .marks{fill:none;stroke-width:7;stroke-linecap:round}
@media print{& .bar,& .hint{display:none}}`;

export function explorerCss(root: string): string {
  return RULES.replaceAll("&", root) +
    repaintCss((role) => `var(--dendro-${role})`, `${root} `);
}
