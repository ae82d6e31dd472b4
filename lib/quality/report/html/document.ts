import { type Content, type Markup, markup } from '../markup';
import type { Section } from './parts';

/** The page can run no script and fetch nothing, whatever gets into it. ECharts puts styles on its elements. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'";

export interface Page {
  readonly title: string;
  readonly style: Content;
  readonly header: Content;
  readonly sections: readonly Section[];
  readonly footer: Content;
}

export function htmlDocument({ title, style, header, sections, footer }: Page): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<header>
${header}
<nav aria-label="Sections">${sections.map(({ id, title }) => markup`<a href="#${id}">${title}</a>`)}</nav>
</header>
<main>${sections.map(sectionOf)}</main>
<footer>${footer}</footer>
</body>
</html>
`.source;
}

function sectionOf({ id, title, lede, body }: Section): Markup {
  return markup`
<section id="${id}" aria-labelledby="${id}-title"><h2 id="${id}-title">${title}</h2>${lede !== undefined && markup`<p class="lede">${lede}</p>`}
<div class="stack">${body}</div></section>`;
}
