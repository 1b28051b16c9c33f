/** The rules for folders' indexes and for search results. */
export const INDEX_STYLES = `main {
  box-sizing: border-box; max-width: 56rem; margin: 0 auto; padding: 1.5rem 1.5rem 5rem;
  font: 1.0625rem/1.5 var(--serif); overflow-wrap: anywhere;
}
h1 { margin: 0.2em 0 0; font-size: 2.1em; line-height: 1.2; }
h2 {
  margin: 2rem 0 0; padding-bottom: 0.4rem; border-bottom: 1px solid var(--faint); color: var(--faint);
  font: 600 0.8rem var(--sans); letter-spacing: 0.08em; text-transform: uppercase;
}
h3 { margin: 0; font-size: 1.15em; line-height: 1.3; }
ul, ol { margin: 0; padding: 0; list-style: none; }
li { padding: 0.8em 0; border-bottom: 1px solid var(--rule); }
main a { color: var(--accent); text-decoration: none; }
main a:hover { text-decoration: underline; }
p { margin: 0.2em 0 0; }
small, .facts, .pager, #status { color: var(--faint); font: 0.85rem/1.5 var(--sans); }
.pager { margin-top: 1rem; }
.pager > * { display: inline-block; padding: 0.3em 0.5em; }

:is(.folders, .mail, .code) > li {
  display: grid; grid-template-columns: minmax(0, 2fr) minmax(0, 3fr); column-gap: 1.5rem;
  align-items: baseline; padding: 0.4em 0;
}
:is(.folders, .mail, .code) a { font: 500 0.95rem var(--sans); }
:is(.folders, .mail, .code) p { margin: 0; font-size: 0.92em; }
.folders a::after { content: "/"; margin-right: 0.6em; color: var(--faint); }
.folders small { display: inline-block; font-size: 0.75rem; }

#status { margin: 0; }
#results > li { content-visibility: auto; contain-intrinsic-size: auto 4.5rem; margin: 0 -0.3rem; padding-inline: 0.3rem; }
#results a { font-size: 1.1em; font-weight: 600; }
#results .code { font: 0.85rem/1.6 var(--mono); }

@media (max-width: 36rem) {
  main { padding: 1rem 1.2rem 3rem; }
  :is(.folders, .mail, .code) > li { display: block; padding: 0.6em 0; }
}
`;
